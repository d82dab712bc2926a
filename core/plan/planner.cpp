#include "core/plan/planner.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <numeric>
#include <span>

#include "core/base/cancel.h"
#include "core/base/error.h"
#include "core/geometry/dense.h"
#include "core/plan/planning_problem.h"
#include "core/plan/pose_search.h"
#include "core/plan/view_corners.h"

namespace ghostboard {
namespace {

/// A set of poses that is improved one pose at a time, each against all the others.
class Design {
 public:
  Design(const PlanningProblem& problem, const PoseSpace& space, std::uint64_t seed,
         std::stop_token stop)
      : problem_(problem), space_(space), random_(seed), stop_(std::move(stop)) {}

  [[nodiscard]] const std::vector<ScoredPose>& Poses() const { return poses_; }

  /// Takes over an earlier pose, if it is still of use.
  void Adopt(Placement placement) {
    const std::optional<Pose> pose = space_.Realise(placement);
    if (pose && !problem_.IsAvoided(*pose)) Append({placement, *pose, 0});
  }

  /// Adds the pose that gains most. Returns whether there is any.
  bool Grow(SearchOptions search) {
    search.stop = stop_;
    const std::optional<ScoredPose> best =
        SearchPose(space_, CostBeside(Count(poses_)), random_, search);
    if (best) Append(*best);
    return best.has_value();
  }

  /// Lets each pose in turn move, or give way to a better one from anywhere.
  void Exchange(SearchOptions search) {
    search.stop = stop_;
    for (int index = 0; index < Count(poses_); ++index) {
      const PoseCost cost = CostBeside(index);
      poses_[index].cost = cost(poses_[index].pose);
      ScoredPose best = RefinePose(space_, cost, poses_[index], 0.15);
      const std::optional<ScoredPose> rival = SearchPose(space_, cost, random_, search);
      if (rival && rival->cost < best.cost) best = *rival;
      poses_[index] = best;
      informations_[index] = Gram(problem_.Expected(best.pose));
    }
  }

 private:
  void Append(const ScoredPose& pose) {
    poses_.push_back(pose);
    informations_.push_back(Gram(problem_.Expected(pose.pose)));
  }

  /// Of a pose in the place of the one at `index`.
  [[nodiscard]] PoseCost CostBeside(int index) const {
    Eigen::MatrixXd others = problem_.Known();
    for (int other = 0; other < Count(informations_); ++other) {
      if (other != index) others += informations_[other];
    }
    // As a gain, so that the search is as fine when one pair adds little to many.
    return [this, without = problem_.CriterionAt(std::move(others))](const Pose& pose) {
      return std::log(problem_.Cost(without, pose));
    };
  }

  const PlanningProblem& problem_;
  const PoseSpace& space_;
  Random random_;
  std::stop_token stop_;
  std::vector<ScoredPose> poses_;
  std::vector<Eigen::MatrixXd> informations_;
};

/// The order with the least way for the target's corners. There are few enough to try all.
std::vector<ScoredPose> InShortestOrder(const Calibration& calibration,
                                        const std::vector<ScoredPose>& poses) {
  constexpr int kMostToOrder = 8;
  if (Count(poses) > kMostToOrder) return poses;
  const Target& target = calibration.target;
  const std::vector<Symmetry> turns = TargetTurns(target);
  const auto effort = [&](const Pose& from, const Pose& to) {
    const Matrix3d start =
        from.rotation * turns[TurnTowards(turns, from, to.rotation)].motion.rotation.transpose();
    return (from * TargetCentre(target) - to * TargetCentre(target)).norm() +
           RotationAngle(start, to.rotation) * RequiredBounds(target).diagonal().norm() / 2;
  };
  const int count = Count(poses);
  Eigen::MatrixXd efforts(count + 1, count);  // The last row is from the last pair.
  for (int to = 0; to < count; ++to) {
    for (int from = 0; from <= count; ++from)
      efforts(from, to) =
          effort(from < count ? poses[from].pose : calibration.pairs.back().left_from_target,
                 poses[to].pose);
  }
  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::vector<ScoredPose> best = poses;
  double least = std::numeric_limits<double>::infinity();
  do {
    double total = 0;
    for (int i = 0; i < count; ++i) total += efforts(i == 0 ? count : order[i - 1], order[i]);
    if (total >= least) continue;
    least = total;
    for (int i = 0; i < count; ++i) best[i] = poses[order[i]];
  } while (std::ranges::next_permutation(order).found);
  return best;
}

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
    errors_um.push_back(std::sqrt(squares.At((value - values.back()) / fall)));
  return errors_um;
}

Plan PlanOf(const Calibration& calibration, const PlanOptions& options,
            std::shared_ptr<const PlanningProblem> problem, const std::vector<ScoredPose>& scored) {
  Plan plan;
  plan.left_from_target = scored[0].pose;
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
  WeightedTrace without = problem->CriterionAt(std::move(others));
  const double gain = without.Fall(next);
  plan.share_of_gain = [problem = std::move(problem), without = std::move(without), gain](
                           const Pose& pose) { return without.Fall(problem->Actual(pose)) / gain; };
  return plan;
}

}  // namespace

Plan PlanPoses(const Calibration& calibration, const PlanOptions& options) {
  const auto problem = std::make_shared<const PlanningProblem>(calibration, options);
  const PoseSpace space(WithoutFields(calibration.corrected), calibration.target, options.reach);
  Design design(*problem, space, calibration.pairs.size(), options.stop);
  for (const Placement& placement : options.start_from) {
    if (Count(design.Poses()) < options.pose_count) design.Adopt(placement);
  }
  const bool from_scratch = design.Poses().empty();
  // A pose that will be exchanged anyway needs no thorough search.
  const bool alone = options.pose_count == 1;
  const SearchOptions search = !alone          ? SearchOptions{.candidates = 60, .refined = 0}
                               : options.quick ? SearchOptions{.candidates = 120, .refined = 2}
                                               : SearchOptions();
  while (Count(design.Poses()) < options.pose_count) {
    if (design.Grow(search)) continue;
    if (!design.Poses().empty() || design.Grow({.candidates = 3000, .refined = 2})) break;
    throw InputError(fmt::format("No pose between {:.4g} and {:.4g} mm keeps the target in both "
                                 "views within {:g}° of both lines of sight.",
                                 options.reach.depth_mm.min, options.reach.depth_mm.max,
                                 options.reach.max_tilt_deg),
                     "Allow other depths or more tilt, or use a smaller target.");
  }
  // The paper's criterion costs a fraction as much, so more is tried in the same time.
  const SearchOptions exchange = options.criterion == Criterion::kTrace
                                     ? SearchOptions{.candidates = 400, .refined = 6}
                                     : SearchOptions{.candidates = 40, .refined = 1};
  if (!(alone && from_scratch)) design.Exchange(exchange);
  return PlanOf(calibration, options, problem, InShortestOrder(calibration, design.Poses()));
}

std::optional<Plan> PlanCornerTest(const Calibration& calibration, const PlanOptions& options) {
  const std::vector<ViewCorner> corners = UntestedCorners(calibration);
  if (corners.empty()) return std::nullopt;
  const auto problem = std::make_shared<const PlanningProblem>(calibration, options);
  const PoseSpace space(WithoutFields(calibration.corrected), calibration.target, options.reach);
  const WeightedTrace without = problem->CriterionAt(problem->Known());
  Random random(calibration.pairs.size());
  for (const ViewCorner& corner : corners) {
    // Well inside the limit, so that a hand which falls short still passes.
    constexpr double kMostGap = 0.85;
    // What a pose tells is slow to find, and of no account until it reaches the corner.
    constexpr double kOverAnyThatReaches = 10;
    const PoseCost cost = [&](const Pose& pose) {
      const double gap = corner.GapFrom(pose);
      return gap > kMostGap ? kOverAnyThatReaches * gap
                            : problem->Cost(without, pose) * (1 + 5 * std::max(gap - 0.6, 0.0));
    };
    const std::optional<ScoredPose> best =
        SearchPose(space, cost, random, {.candidates = 300, .refined = 2, .stop = options.stop});
    if (!best || corner.GapFrom(best->pose) > kMostGap) continue;
    Plan plan = PlanOf(calibration, options, problem, {*best});
    plan.share_of_gain = [share = plan.share_of_gain, corner](const Pose& pose) {
      return corner.GapFrom(pose) < 1 ? share(pose) : 0;
    };
    return plan;
  }
  return std::nullopt;
}

}  // namespace ghostboard
