#include "core/plan/planner.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <span>

#include "core/base/error.h"
#include "core/geometry/dense.h"
#include "core/plan/route.h"

namespace ghostboard {
namespace {

/// The whole model forecasts the next pose and the last. Between them, the error falls as the
/// criterion does.
std::vector<double> ErrorsAlong(const Calibration& calibration, const PlanningProblem& problem,
                                const std::vector<Pose>& poses, double after_first_um) {
  if (poses.size() == 1) return {after_first_um};
  const double after_all_um = ForecastErrors(calibration, poses).ordinary_um;
  Eigen::MatrixXd information = problem.Known();
  std::vector<double> values;
  for (const Pose& pose : poses) {
    information += Gram(problem.Actual(pose));
    values.push_back(problem.CriterionAt(information).Value());
  }
  const Interval squares{Square(after_all_um), Square(after_first_um)};
  const double fall = std::max(values.front() - values.back(), std::numeric_limits<double>::min());
  std::vector<double> errors_um;
  errors_um.reserve(values.size());
  for (const double value : values)
    errors_um.push_back(
        std::sqrt(squares.At(std::clamp((value - values.back()) / fall, 0.0, 1.0))));
  return errors_um;
}

/// All that have it within reach, less those that the bench would hide it from.
CameraSet CamerasFor(const Calibration& calibration, const PlanOptions& options,
                     const ScoredPose& pose) {
  const CameraSet within_reach =
      SetOf(pose.placement.cameras) |
      Sightlines(calibration.corrected, calibration.target, options.reach).Seers(pose.pose);
  if (!options.bench) return within_reach;
  const CameraSet clear = options.bench->visibility.ClearTo(pose.pose);
  return AreEnough(clear & within_reach, calibration.rig.CameraCount()) ? clear & within_reach
                                                                        : clear;
}

Plan PlanOf(const Calibration& calibration, const PlanOptions& options,
            const std::shared_ptr<const PlanningProblem>& problem, const Route& route) {
  const std::vector<ScoredPose>& scored = route.Poses();
  Plan plan;
  plan.bench = options.bench;
  plan.left_from_target = scored[0].pose;
  plan.cameras = CamerasFor(calibration, options, scored[0]);
  std::vector<Pose> poses = {plan.left_from_target};
  Eigen::MatrixXd others = problem->Known();
  for (const ScoredPose& later : std::span(scored).subspan(1)) {
    poses.push_back(later.pose);
    plan.later.push_back(later.placement);
    others += Gram(problem->Expected(later.pose));
  }
  const ShapeErrors after = ForecastErrors(calibration, std::span(poses).first(1));
  plan.corrected_error_after_um = after.corrected_um;
  plan.shape_errors_um = ErrorsAlong(calibration, *problem, poses, after.ordinary_um);

  const Eigen::MatrixXd next = problem->Actual(plan.left_from_target);
  if (options.criterion == Criterion::kTrace) {
    plan.criterion_now = problem->CriterionAt(problem->Known()).Value();
    plan.criterion_after = problem->CriterionAt(problem->Known() + Gram(next)).Value();
  } else {
    plan.criterion_now = Square(calibration.shape_error_um / 1000);
    plan.criterion_after = Square(after.ordinary_um / 1000);
  }
  plan.extra_gain = [problem, all = problem->CriterionAt(others + Gram(next))](const Pose& pose) {
    return all.Fall(problem->Actual(pose)) / all.Value();
  };
  WeightedTrace without = problem->CriterionAt(others);
  const double gain = without.Fall(next);
  plan.share_of_gain = [problem, without = std::move(without), gain,
                        corners = route.CornersReachedBy(0)](const Pose& pose) {
    const auto missed = [&](const ViewCorner& corner) { return corner.GapFrom(pose) > 1; };
    // A pair that leaves a corner to be tested does half the job at best.
    constexpr double kMostIfMissed = 0.5;
    constexpr double kMost = 1e3;
    return std::min(without.Fall(problem->Actual(pose)) / gain,
                    std::ranges::any_of(corners, missed) ? kMostIfMissed : kMost);
  };
  for (int index = 0; index < Count(scored); ++index) {
    if (!route.CornersReachedBy(index).empty()) plan.poses_for_corners = index + 1;
  }
  return plan;
}

}  // namespace

Plan PlanPoses(const Calibration& calibration, const PlanOptions& options) {
  const auto problem = std::make_shared<const PlanningProblem>(calibration, options);
  Route route(calibration, options, *problem);
  for (const Placement& placement : options.start_from) {
    if (Count(route.Poses()) < options.pose_count) route.Adopt(placement);
  }
  const bool from_scratch = route.Poses().empty();
  // A pose that will be exchanged anyway needs no thorough search.
  const bool alone = options.pose_count == 1;
  const SearchOptions search = !alone          ? SearchOptions{.candidates = 60, .refined = 0}
                               : options.quick ? SearchOptions{.candidates = 120, .refined = 2}
                                               : SearchOptions();
  while (Count(route.Poses()) < options.pose_count) {
    if (route.Grow(search)) continue;
    if (!route.Poses().empty() || route.Grow({.candidates = 600, .refined = 2})) break;
    throw InputError(
        fmt::format("No pose between {:.4g} and {:.4g} mm keeps the target in view of {}, and "
                    "tilted to no more than {:g}°.",
                    options.reach.depth_mm.min, options.reach.depth_mm.max,
                    EnoughCamerasText(calibration.rig.CameraCount()), options.reach.max_tilt_deg),
        "Allow other depths or more tilt, or use a smaller target.");
  }
  // The trace costs a fraction as much, so more is tried in the same time.
  const SearchOptions exchange = options.criterion == Criterion::kTrace
                                     ? SearchOptions{.candidates = 400, .refined = 6}
                                     : SearchOptions{.candidates = 40, .refined = 1};
  if (!(alone && from_scratch)) {
    route.Reorder();
    route.Exchange(exchange);
    route.Reorder();
  }
  return PlanOf(calibration, options, problem, route);
}

}  // namespace ghostboard
