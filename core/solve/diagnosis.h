#pragma once

#include <vector>

#include "core/solve/first_bundle.h"

namespace ghostboard {

/// What a finished fit says about the views, the lenses, the target and the rig.
std::vector<Finding> Diagnose(const Bundle& bundle, const Calibration& calibration,
                              const SolveNotes& notes, bool scale_measured);

/// The share of the common view, in the measurement volume, that lies within the outline of all the
/// points that a camera saw. Outside it the lens model is an extrapolation.
double Coverage(const Calibration& calibration, int side);
double LeastCoverage(const Calibration& calibration);

/// Below this Coverage, the verdict says how far the target reached.
inline constexpr double kWellCovered = 0.9;

/// Says where a calibration holds, and how well, if the parts of the view that the target never
/// reached make most of its error. It takes about as long as SetVolume.
std::optional<Finding> WhereItHolds(const Calibration& calibration);

}  // namespace ghostboard
