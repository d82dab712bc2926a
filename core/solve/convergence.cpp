#include "core/solve/convergence.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/solve/assessment.h"

namespace ghostboard {

std::vector<ConvergenceStep> Convergence(const Calibration& calibration) {
  // Each step factorises the whole model.
  constexpr double kGrowth = 1.2;
  const std::vector<PosedPair>& all = calibration.model->bundle.pairs;
  std::vector<ConvergenceStep> steps;
  int pairs = 0;
  for (int index = 0, next = 2; index < Count(all); ++index) {
    if (!IsUsed(calibration.model->bundle, all[index]) || ++pairs < next ||
        pairs >= calibration.pairs_used)
      continue;
    next = std::max(pairs + 1, static_cast<int>(kGrowth * pairs));
    try {
      steps.push_back(
          {.pairs = pairs,
           .shape_error_um =
               ErrorsWith(calibration, {all.begin(), all.begin() + index + 1}).ordinary_um});
    } catch (const InputError&) {
      // So few pairs give no result, and the curve starts later.
      continue;
    }
  }
  steps.push_back({.pairs = calibration.pairs_used, .shape_error_um = calibration.shape_error_um});
  return steps;
}

}  // namespace ghostboard
