#pragma once

#include <thread>

namespace ghostboard {

/// While it lives the screen does not blank, though nobody touches a key.
class StayAwake {
 public:
  StayAwake();

 private:
  std::jthread keeper_;
};

}  // namespace ghostboard
