#pragma once

#include <exception>
#include <stop_token>

namespace ghostboard {

/// Unwinds a long computation whose answer nobody wants any more.
struct Cancelled : std::exception {};

inline void ThrowIfCancelled(const std::stop_token& stop) {
  if (stop.stop_requested()) throw Cancelled();
}

}  // namespace ghostboard
