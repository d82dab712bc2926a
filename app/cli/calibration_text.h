#pragma once

#include "core/solve/calibration.h"

namespace ghostboard {

/// The parameters with their sigmas, the rig, and each pair's errors, on standard output; the
/// findings on standard error.
void PrintCalibration(const Calibration& calibration);

void PrintFindings(const std::vector<Finding>& findings);

}  // namespace ghostboard
