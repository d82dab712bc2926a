#pragma once

#include <chrono>

namespace ghostboard {

/// The clock of live frames. On Linux it is CLOCK_MONOTONIC, by which V4L2 stamps its buffers.
inline double SteadySeconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace ghostboard
