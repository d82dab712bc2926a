#include "bench/experiments/strategies.h"

#include <opencv2/imgproc.hpp>

#include <algorithm>

#include "core/geometry/common_view.h"
#include "core/geometry/point_jacobian.h"
#include "core/plan/planning_problem.h"
#include "core/plan/pose_search.h"
#include "core/sim/virtual_rig.h"

namespace ghostboard {
namespace {

/// With no limit on the size of a square, which the paper's simulation does not have either.
Reach PointReach(const Setup& setup) {
  return {.depth_mm = setup.preset.depth_mm, .min_pitch_px = 0};
}

Calibration SolveAll(const Setup& setup, const Observations& observations) {
  return SolveFirst(setup, observations, Count(observations.pairs));
}

Matrix6d PrintedInformation(const Rig& rig, const Target& target, const Pose& pose) {
  const ViewProjector left(rig, kLeft, pose);
  const ViewProjector right(rig, kRight, pose);
  Matrix6d a = Matrix6d::Zero();
  Matrix6d b = Matrix6d::Zero();
  Matrix6d c = Matrix6d::Zero();
  for (const Vector3d& point : Thinned(TargetPoints(target), 20)) {
    const Eigen::Matrix<double, 2, 6> u = right.Linearise(point).d_relative_pose;
    const Eigen::Matrix<double, 2, 6> v = left.Linearise(point).d_target_pose;
    a += u.transpose() * u;
    b += v.transpose() * v;
    c += u.transpose() * v;
  }
  return a - c * b.inverse() * c.transpose();
}

std::vector<cv::Point2f> HullInLeft(const Rig& rig, const std::vector<Vector3d>& points) {
  std::vector<cv::Point2f> pixels;
  for (const Vector3d& point : points) {
    const Eigen::Vector2f pixel = Project(rig.cameras[kLeft], point).cast<float>();
    pixels.emplace_back(pixel.x(), pixel.y());
  }
  std::vector<cv::Point2f> hull;
  cv::convexHull(pixels, hull);
  return hull;
}

}  // namespace

Strategy GuidedRun(const GuideOptions& options,
                   const std::function<void(const Calibration&, const SolveAnswer&)>& watch) {
  const auto request =
      std::make_shared<SolveRequest>(SolveRequest{.observations = {}, .carry_on = true});
  return [options, watch, request](const Observations& observations,
                                   Random& /*random*/) -> std::optional<Pose> {
    request->observations = observations;
    const SolveAnswer answer = SolveAndPlan(options, *request, {});
    request->earlier =
        answer.provisional
            ? std::make_shared<const Calibration>(SolveGuided(options, observations, {}))
            : answer.calibration;
    if (!answer.plan) return std::nullopt;
    if (watch) watch(*request->earlier, answer);
    request->planned_later = answer.plan->later;
    return answer.plan->left_from_target;
  };
}

StrategyMaker Guided(Criterion criterion) {
  return [criterion](const Setup& setup) {
    GuideOptions options = GuideOptionsFor(setup.preset);
    options.criterion = criterion;
    if (setup.intrinsics == IntrinsicsAre::kFixed) options.intrinsics = {setup.preset.rig.cameras};
    return GuidedRun(options, {});
  };
}

Strategy OneAtATime(const Setup& setup) {
  return [setup](const Observations& observations, Random& /*random*/) {
    return PlanPoses(SolveAll(setup, observations), {Criterion::kTrace, PointReach(setup)})
        .left_from_target;
  };
}

Strategy Equation7AsPrinted(const Setup& setup) {
  return [setup](const Observations& observations, Random& random) {
    const Calibration now = SolveAll(setup, observations);
    Matrix6d known = Matrix6d::Zero();
    for (const PairResult& pair : now.pairs)
      known += PrintedInformation(now.rig, now.target, pair.left_from_target);
    const PoseCost cost = [&](const Pose& pose) {
      return (known + PrintedInformation(now.rig, now.target, pose)).inverse().trace();
    };
    return SearchPose(PoseSpace(now.rig, now.target, PointReach(setup)), cost, random, {})
        .value()
        .pose;
  };
}

Strategy BestOf500(const Setup& setup) {
  return [setup](const Observations& observations, Random& random) {
    const Calibration now = SolveAll(setup, observations);
    const PlanningProblem problem(now, {Criterion::kTrace, PointReach(setup)});
    const WeightedTrace trace = problem.CriterionAt(problem.Known());
    RigPreset estimated = setup.preset;
    estimated.rig = now.rig;
    const std::vector<Pose> candidates = RandomPoses(estimated, 500, random);
    std::vector<double> costs(candidates.size());
    std::ranges::transform(candidates, costs.begin(),
                           [&](const Pose& pose) { return problem.Cost(trace, pose); });
    return candidates[std::ranges::min_element(costs) - costs.begin()];
  };
}

Strategy RandomAtTheLimits(const Setup& setup) {
  return [space = PoseSpace(setup.preset.rig, setup.preset.target, PointReach(setup))](
             const Observations& /*observations*/, Random& random) {
    Placement placement = space.RandomPlacement(random);
    return space.Realise(placement);
  };
}

Strategy GridRoutine(const Setup& setup) {
  return [space = PoseSpace(setup.preset.rig, setup.preset.target, PointReach(setup))](
             const Observations& observations, Random& /*random*/) {
    constexpr double kGoldenAngleDeg = 137.5;
    const int step = Count(observations.pairs);
    const double place = Radians(45 * step);
    const double lean = Radians(kGoldenAngleDeg * step);
    const double outwards = step % 10 < 8 ? 2 : 0;
    Placement placement;
    placement.at << outwards * std::cos(place), outwards * std::sin(place), step % 4 < 2 ? -1 : 1,
        std::cos(lean), std::sin(lean), step % 3 - 1;
    return space.Realise(placement);
  };
}

StrategyMaker BorrowedRoutine(const Setup& setup) {
  constexpr std::uint64_t kOtherRig = 1000;
  return [poses = RunTrial(setup, Guided(Criterion::kShape), kOtherRig).poses](
             const Setup&) -> Strategy {
    return [poses](const Observations& observations, Random& /*random*/) {
      return poses[observations.pairs.size()];
    };
  };
}

std::vector<Pose> PractisedPoses(const RigPreset& preset, int count, Random& random) {
  const PoseSpace space(preset.rig, preset.target,
                        {.depth_mm = preset.depth_mm, .min_pitch_px = 0});
  const Vector3d centre = TargetCentre(preset.target);
  std::vector<Pose> poses;
  while (Count(poses) < count) {
    const int kind = Count(poses) % 4;
    Pose pose = RandomPoses(preset, 1, random)[0];
    const Vector3d place = pose * centre;
    if (kind < 3) {
      const double tilt = kind < 2 ? Radians(random.Uniform(-30, 30)) : 0;
      pose.rotation =
          HomePose(preset).rotation * RotationFromVector(tilt * Vector3d::Unit(kind % 2));
      pose.translation = place - pose.rotation * centre;
    }
    if (space.Allows(pose)) poses.push_back(pose);
  }
  return poses;
}

std::vector<Pose> CoveringRandomPoses(const RigPreset& preset, int count, Random& random) {
  const std::vector<cv::Point2f> view =
      HullInLeft(preset.rig, CommonViewAtDepth(preset.rig, preset.volume_depth_mm.At(0.5), 40));
  const auto coverage = [&](const std::vector<Pose>& poses) {
    std::vector<Vector3d> corners;
    for (const Pose& pose : poses) {
      for (const Vector3d& corner : Outline(PatternBounds(preset.target), 1))
        corners.push_back(pose * corner);
    }
    std::vector<cv::Point2f> shared;
    return cv::intersectConvexConvex(HullInLeft(preset.rig, corners), view, shared) /
           cv::contourArea(view);
  };
  std::vector<Pose> poses = RandomPoses(preset, count, random);
  double covered = coverage(poses);
  for (const Pose& spare : RandomPoses(preset, 2000, random)) {
    if (covered > 0.9) break;
    std::vector<Pose> trial = poses;
    trial[random.Index(count)] = spare;
    if (const double more = coverage(trial); more > covered) {
      covered = more;
      poses = std::move(trial);
    }
  }
  return poses;
}

}  // namespace ghostboard
