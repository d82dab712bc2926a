#include "core/plan/planner.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <numeric>

#include "core/base/cancel.h"
#include "core/base/error.h"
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
    if (pose && std::isfinite(problem_.Cost(problem_.Known(), *pose)))
      Append({placement, *pose, 0});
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
      informations_[index] = problem_.Expected(best.pose);
    }
  }

 private:
  void Append(const ScoredPose& pose) {
    poses_.push_back(pose);
    informations_.push_back(problem_.Expected(pose.pose));
  }

  /// Of a pose in the place of the one at `index`.
  [[nodiscard]] PoseCost CostBeside(int index) const {
    Information others = problem_.Known();
    for (int other = 0; other < Count(informations_); ++other) {
      if (other != index) others += informations_[other];
    }
    // As a gain, so that the search is as fine when one pair adds little to many.
    return [this, others, without = problem_.Value(others)](const Pose& pose) {
      return std::log(problem_.Cost(others, pose) / without);
    };
  }

  const PlanningProblem& problem_;
  const PoseSpace& space_;
  Random random_;
  std::stop_token stop_;
  std::vector<ScoredPose> poses_;
  std::vector<Information> informations_;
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

/// The forecast uses every point and the calibration's own lens model, as the solver will.
Plan PlanOf(const Calibration& calibration, const PlanOptions& options,
            std::shared_ptr<const PlanningProblem> problem, const std::vector<ScoredPose>& poses) {
  const StereoRig& rig = calibration.rig;
  const std::vector<int> free = FreeParameters(rig, calibration.intrinsics);
  const ViewInformation exact(rig, calibration.intrinsics, AllPoints(calibration.target));
  const WeightedTrace shape(Criterion::kShape, rig, calibration.intrinsics,
                            calibration.volume_depth_mm);
  const WeightedTrace criterion =
      options.criterion == Criterion::kShape
          ? shape
          : WeightedTrace(options.criterion, rig, calibration.intrinsics,
                          calibration.volume_depth_mm);
  const double variance = Square(calibration.noise_px);

  Plan plan;
  plan.left_from_target = poses[0].pose;
  Information total = calibration.information(free, free);
  Information others = problem->Known();
  plan.criterion_now = variance * criterion.Of(total);
  for (int index = 0; index < Count(poses); ++index) {
    total += exact.At(poses[index].pose);
    plan.shape_errors_um.push_back(1000 * std::sqrt(variance * shape.Of(total)));
    if (index == 0) {
      plan.criterion_after = variance * criterion.Of(total);
    } else {
      plan.later.push_back(poses[index].placement);
      others += problem->Expected(poses[index].pose);
    }
  }
  const double without = problem->Value(others);
  const double gain = without - problem->Value(others + problem->Actual(poses[0].pose));
  plan.share_of_gain = [problem = std::move(problem), others, without, gain](const Pose& pose) {
    return (without - problem->Value(others + problem->Actual(pose))) / gain;
  };
  return plan;
}

}  // namespace

Plan PlanPoses(const Calibration& calibration, const PlanOptions& options) {
  const auto problem = std::make_shared<const PlanningProblem>(calibration, options);
  const PoseSpace space(calibration.rig, calibration.target, options.reach);
  Design design(*problem, space, calibration.pairs.size(), options.stop);
  for (const Placement& placement : options.start_from) {
    if (Count(design.Poses()) < options.pose_count) design.Adopt(placement);
  }
  const bool from_scratch = design.Poses().empty();
  // A pose that will be exchanged anyway needs no thorough search.
  const SearchOptions search =
      options.pose_count == 1 ? SearchOptions() : SearchOptions{120, 1, {}};
  while (Count(design.Poses()) < options.pose_count) {
    if (design.Grow(search)) continue;
    if (!design.Poses().empty() || design.Grow({3000, 2, {}})) break;
    throw InputError(fmt::format("No pose between {:.4g} and {:.4g} mm keeps the target in both "
                                 "views within {:g}° of both lines of sight.",
                                 options.reach.depth_mm.min, options.reach.depth_mm.max,
                                 options.reach.max_tilt_deg),
                     "Allow other depths or more tilt, or use a smaller target.");
  }
  const int rounds = from_scratch ? (options.pose_count == 1 ? 0 : 2) : 1;
  // With fixed intrinsics a candidate costs a fraction as much, so more are tried in the same time.
  const bool cheap = calibration.intrinsics == IntrinsicsAre::kFixed;
  for (int round = 0; round < rounds; ++round)
    design.Exchange(cheap ? SearchOptions{400, 6, {}} : SearchOptions{100, 2, {}});
  return PlanOf(calibration, options, problem, InShortestOrder(calibration, design.Poses()));
}

std::optional<Plan> PlanCornerTest(const Calibration& calibration, const PlanOptions& options) {
  const std::vector<ViewCorner> corners = UntestedCorners(calibration);
  if (corners.empty()) return std::nullopt;
  const auto problem = std::make_shared<const PlanningProblem>(calibration, options);
  const PoseSpace space(calibration.rig, calibration.target, options.reach);
  Random random(calibration.pairs.size());
  for (const ViewCorner& corner : corners) {
    // Well inside the limit, so that a hand which falls short still passes.
    const PoseCost cost = [&](const Pose& pose) {
      return problem->Cost(problem->Known(), pose) *
             (1 + 5 * std::max(corner.GapFrom(pose) - 0.6, 0.0));
    };
    const std::optional<ScoredPose> best = SearchPose(space, cost, random, {300, 2, options.stop});
    if (!best || corner.GapFrom(best->pose) > 0.85) continue;
    Plan plan = PlanOf(calibration, options, problem, {*best});
    plan.share_of_gain = [share = plan.share_of_gain, corner](const Pose& pose) {
      return corner.GapFrom(pose) < 1 ? share(pose) : 0;
    };
    return plan;
  }
  return std::nullopt;
}

}  // namespace ghostboard
