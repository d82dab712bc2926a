#pragma once

#include <span>
#include <vector>

#include "core/solve/calibration.h"

namespace ghostboard {

/// Of pairs that have been taken already, in these poses, the few that leave a shape error of at
/// most `allowance` times that of them all. Each in turn is the one that lowers the criterion most.
/// `rough` must be assessed, and is taken to know next to nothing. Returns indices, in rising
/// order.
std::vector<int> ChoosePoses(const Calibration& rough, std::span<const Pose> poses,
                             double allowance, int fewest, int most);

}  // namespace ghostboard
