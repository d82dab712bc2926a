#pragma once

#include <functional>
#include <string>

#include "core/io/files.h"
#include "core/solve/calibration.h"

namespace ghostboard {

struct ScreenOptions {
  bool fullscreen = false;
  bool exit_when_done = false;
  Path recording;  ///< None is made if it is empty.
  /// A sentence to add to the result, where the truth is known.
  std::function<std::string(const Calibration&)> score;
};

}  // namespace ghostboard
