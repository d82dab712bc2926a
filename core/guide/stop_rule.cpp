#include "core/guide/stop_rule.h"

#include <algorithm>
#include <cmath>

namespace ghostboard {

int PairsToGo(const Calibration& calibration, const std::optional<Plan>& plan,
              std::optional<double> accuracy_um) {
  const int fewest = accuracy_um ? 5 : 8;
  const int most = accuracy_um ? 40 : 15;
  const int pairs = calibration.pairs_used;
  const bool wants_pairs = std::ranges::any_of(calibration.findings, [](const Finding& finding) {
    return finding.code <= FindingCode::kLowCoverage;
  });

  double to_go = 0;
  if (plan) {
    // Each pair adds about the same to 1 / error^2; `gain` is that as a share of today's.
    constexpr double kLeastGain = 0.15;
    const double gain =
        std::max(Square(calibration.shape_error_um / plan->shape_error_after_um) - 1, 1e-6);
    to_go = accuracy_um ? (Square(calibration.shape_error_um / *accuracy_um) - 1) / gain
                        : 1 / kLeastGain - 1 / gain;
  } else if (!accuracy_um || calibration.shape_error_um > *accuracy_um) {
    to_go = 1;
  }
  to_go =
      std::max({std::ceil(to_go), wants_pairs ? 1.0 : 0.0, static_cast<double>(fewest - pairs)});
  return static_cast<int>(std::clamp<double>(to_go, 0, std::max(most - pairs, 0)));
}

}  // namespace ghostboard
