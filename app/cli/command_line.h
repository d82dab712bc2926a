#pragma once

#include <string>
#include <vector>

namespace ghostboard {

inline constexpr int kExitNoResult = 1;
inline constexpr int kExitWrongCall = 2;

/// Parses the arguments, runs the command and returns the exit code. A command whose input cannot
/// give a result throws.
int RunCommandLine(const std::vector<std::string>& arguments);

}  // namespace ghostboard
