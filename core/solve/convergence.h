#pragma once

#include <vector>

#include "core/solve/calibration.h"

namespace ghostboard {

struct ConvergenceStep {
  int pairs = 0;  ///< As Calibration::pairs_used counts them.
  double shape_error_um = 0;
};

/// The shape error that the first few pairs would have given under the final models and noise,
/// linearised about the final result. Every count up to about ten, and ever fewer after that.
/// The calibration must be assessed.
std::vector<ConvergenceStep> Convergence(const Calibration& calibration);

}  // namespace ghostboard
