#pragma once

#include "core/solve/calibration.h"

namespace ghostboard {

/// Sets the target's points, the pairs, and the errors and counts of the fit.
void Summarise(const Bundle& fitted, Calibration& calibration);

/// Sets the information and the sigmas of a plain fit, once the calibration has its shape error.
/// Its noise is raised until it explains that error, if the residuals' own does not.
void SetPlainCovariance(const Bundle& plain, Calibration& calibration);

}  // namespace ghostboard
