#pragma once

#include <vector>

#include "core/solve/first_bundle.h"

namespace ghostboard {

/// What the fit that a calibration reports says about the views, the lenses, the target and the
/// rig.
std::vector<Finding> Diagnose(const Calibration& calibration, const SolveNotes& notes,
                              bool scale_measured);

/// Says where a calibration holds, and how well, if the parts of the view that the target never
/// reached make most of its error. It takes about as long as SetVolume.
std::optional<Finding> WhereItHolds(const Calibration& calibration);

}  // namespace ghostboard
