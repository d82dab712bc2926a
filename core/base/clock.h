#pragma once

#include <chrono>
#include <string>

namespace ghostboard {

/// The clock of live frames. It is CLOCK_MONOTONIC, by which V4L2 stamps its buffers.
inline double SteadySeconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// The local date and time, in the notation of strftime.
std::string LocalTimeText(const char* format);

}  // namespace ghostboard
