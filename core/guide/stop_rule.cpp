#include "core/guide/stop_rule.h"

#include <algorithm>
#include <cmath>

namespace ghostboard {
namespace {

/// The pairs of a run that has an accuracy to meet.
constexpr int kFewestForAccuracy = 5;
constexpr int kMostForAccuracy = 40;

/// The shape error after 0, 1, 2 ... more poses. Past the plan, each adds as much to the
/// precision (the inverse square of the error that pairs can remove) as the last planned one did,
/// or as the mean of all if that is more.
std::vector<double> Forecast(const Calibration& calibration, const std::optional<Plan>& plan) {
  std::vector<double> errors = {calibration.shape_error_um};
  if (plan) errors.insert(errors.end(), plan->shape_errors_um.begin(), plan->shape_errors_um.end());
  // precision = 1 / (error² - floor), so the floor has to stay below every error.
  constexpr double kJustBelow = 0.99;
  const double floor = Square(std::min(calibration.model_limit_um, kJustBelow * errors.back()));
  const auto precision = [&](int from_end) {
    return 1 / (Square(errors[errors.size() - 1 - from_end]) - floor);
  };
  const int pairs = calibration.pairs_used + Count(errors) - 1;
  const double step = std::max(plan ? precision(0) - precision(1) : 0, precision(0) / pairs);
  while (Count(errors) <= kMostForAccuracy)
    errors.push_back(std::sqrt(floor + 1 / (precision(0) + step)));
  return errors;
}

/// The number of poses that is worth most, if each has to lower the error by a share. One that has
/// been announced has to do less, so that the count does not swing with the forecast.
int PosesWorthTaking(const std::vector<double>& errors, int announced, int fewest, int most) {
  constexpr double kToStay = 0.015;
  constexpr double kToJoin = 0.05;
  const auto cost = [&](int poses) {
    return std::log(errors[poses]) + kToStay * poses +
           (kToJoin - kToStay) * std::max(poses - announced, 0);
  };
  int best = fewest;
  for (int poses = fewest + 1; poses <= most; ++poses) {
    if (cost(poses) < cost(best)) best = poses;
  }
  return best;
}

}  // namespace

Outlook OutlookOf(const Calibration& calibration, const std::optional<Plan>& plan, int announced,
                  std::optional<double> accuracy_um) {
  const int pairs = calibration.pairs_used;
  const std::vector<double> errors = Forecast(calibration, plan);
  Outlook outlook;
  // The forecast needs a few pairs and a whole plan to go by, and has to miss by a clear margin.
  constexpr int kFewestToForecast = 3;
  constexpr double kClearMiss = 1.15;
  const double best_um = errors[std::max(kMostForAccuracy - pairs, 0)];
  if (accuracy_um && plan && pairs >= kFewestToForecast &&
      pairs + Count(plan->shape_errors_um) >= kPlannedPairs && best_um > kClearMiss * *accuracy_um)
    outlook.limit_um = best_um;
  const double goal_um = outlook.limit_um ? 0 : accuracy_um.value_or(0);

  const bool wants_pairs = std::ranges::any_of(calibration.findings, WantsPairs);
  const int most = std::max(
      (goal_um > 0 ? kMostForAccuracy : MostGuidedPairs(calibration.rig.CameraCount())) - pairs, 0);
  int poses = std::clamp(
      (goal_um > 0 ? kFewestForAccuracy : PlannedPairs(calibration.rig.CameraCount())) - pairs,
      wants_pairs && most > 0 ? 1 : 0, kMostForAccuracy);
  if (goal_um > 0) {
    while (poses < most && errors[poses] > goal_um) ++poses;
  } else if (plan && Count(plan->shape_errors_um) >= announced && pairs >= kPlannedPairs / 2) {
    poses = PosesWorthTaking(errors, announced, poses, most);
  } else {
    // There is too little to go by yet.
    poses = std::max(poses, std::min(announced, most));
  }
  if (plan && pairs < kMostForAccuracy) poses = std::max(poses, plan->poses_for_corners);
  outlook.shape_errors_um.assign(errors.begin() + 1, errors.begin() + 1 + poses);
  return outlook;
}

}  // namespace ghostboard
