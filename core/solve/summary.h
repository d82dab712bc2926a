#pragma once

#include "core/solve/calibration.h"

namespace ghostboard {

/// Makes this the fit that the calibration reports, and sets from it the target's points, the
/// pairs, and the errors and counts.
void Summarise(std::shared_ptr<const Bundle> reported, Calibration& calibration);

/// Sets the information and the sigmas of a plain fit, once the calibration has its shape error.
/// Its noise is raised until it explains that error, if the residuals' own does not.
void SetPlainCovariance(const Bundle& plain, Calibration& calibration);

}  // namespace ghostboard
