#pragma once

#include <cstdio>
#include <string>

namespace ghostboard {

/// It does not throw if the terminal has been closed, and may be called once the window has gone.
inline void PrintWarning(const std::string& warning) {
  std::fputs(("Warning: " + warning + "\n").c_str(), stderr);
}

}  // namespace ghostboard
