#pragma once

#include <string>

#include "core/files/files.h"

// Each returns its results as a Markdown table, and may write a plot into `folder`.

namespace ghostboard {

/// How many random pairs match eight pairs of each planner.
std::string Worth(const Path& folder);
/// Section 4.1 and Figure 3: the relative pose's error against the number of pairs.
std::string Convergence(const Path& folder);
/// Tables 1 and 2: reprojection and triangulation error.
std::string Tables(const Path& folder);
/// Section 4.3: false strain on a compressed cylinder.
std::string Strain(const Path& folder);
/// Appendices C and D: other ways to a relative pose.
std::string Baselines(const Path& folder);
}  // namespace ghostboard
