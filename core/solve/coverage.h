#pragma once

#include "core/solve/calibration.h"

namespace ghostboard {

/// The share of the common view, in the measurement volume, that lies within the outline of all the
/// points that a camera saw. Outside it the lens model is an extrapolation.
double Coverage(const Calibration& calibration, int side);
double LeastCoverage(const Calibration& calibration);

/// Below this Coverage, the verdict says how far the target reached.
inline constexpr double kWellCovered = 0.9;

}  // namespace ghostboard
