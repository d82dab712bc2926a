#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/solve/observations.h"

// The real photographs beside the checkout, and Debian's opencv-doc.

namespace ghostboard {

std::vector<std::string> PhotographSets();

/// The pairs of a set that both cameras saw. Empty, with a line on standard error, if it is not
/// there.
std::optional<Observations> ObservePhotographs(const std::string& name);

}  // namespace ghostboard
