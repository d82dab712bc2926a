#include "core/guide/stop_rule.h"

#include <algorithm>
#include <cmath>

namespace ghostboard {
namespace {

constexpr int kMostForAccuracy = 40;

/// The shape error after 0, 1, 2 ... more pairs. Past the plan, each pair adds as much to the
/// precision (the inverse square of the error that pairs can remove) as the last planned one did,
/// or as the mean of all if that is more.
std::vector<double> Forecast(const Calibration& calibration, const std::optional<Plan>& plan) {
  std::vector<double> errors = {calibration.shape_error_um};
  if (plan) errors.insert(errors.end(), plan->shape_errors_um.begin(), plan->shape_errors_um.end());
  const double floor = Square(std::min(calibration.model_limit_um, 0.99 * errors.back()));
  const auto precision = [&](int from_end) {
    return 1 / (Square(errors[errors.size() - 1 - from_end]) - floor);
  };
  const int pairs = calibration.pairs_used + Count(errors) - 1;
  const double step = std::max(plan ? precision(0) - precision(1) : 0, precision(0) / pairs);
  while (Count(errors) <= kMostForAccuracy)
    errors.push_back(std::sqrt(floor + 1 / (precision(0) + step)));
  return errors;
}

}  // namespace

Outlook OutlookOf(const Calibration& calibration, const std::optional<Plan>& plan,
                  std::optional<double> accuracy_um) {
  const int pairs = calibration.pairs_used;
  const std::vector<double> errors = Forecast(calibration, plan);
  Outlook outlook;
  // The forecast needs a few pairs and a whole plan to go by, and is given the benefit of the
  // doubt.
  const double best_um = errors[std::max(kMostForAccuracy - pairs, 0)];
  if (accuracy_um && plan && pairs >= 3 && pairs + Count(plan->shape_errors_um) >= kPlannedPairs &&
      best_um > 1.15 * *accuracy_um) {
    outlook.limit_um = best_um;
    accuracy_um.reset();
  }

  const bool wants_pairs = std::ranges::any_of(calibration.findings, WantsPairs);
  const int fewest = std::max(accuracy_um ? 5 : kPlannedPairs, wants_pairs ? pairs + 1 : 0);
  const int most = accuracy_um ? kMostForAccuracy : 15;
  for (int more = 0; pairs + more < most; ++more) {
    const bool enough =
        accuracy_um ? errors[more] <= *accuracy_um : errors[more + 1] > 0.93 * errors[more];
    if (enough && pairs + more >= fewest) break;
    outlook.shape_errors_um.push_back(errors[more + 1]);
  }
  return outlook;
}

}  // namespace ghostboard
