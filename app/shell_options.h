#pragma once

#include <optional>

#include "core/files/files.h"

namespace ghostboard {

struct ShellOptions {
  bool fullscreen = false;
  std::optional<int> monitor{};  ///< To fill, counted from 0.
  bool sound = false;
  Path recording{};  ///< None is made if it is empty.
};

}  // namespace ghostboard
