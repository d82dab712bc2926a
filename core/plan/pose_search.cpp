#include "core/plan/pose_search.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/base/cancel.h"
#include "core/base/parallel.h"

namespace ghostboard {
namespace {

ScoredPose Score(const PoseSpace& space, const PoseCost& cost, Placement placement) {
  const std::optional<Pose> pose = space.Realise(placement);
  return {.placement = placement,
          .pose = pose.value_or(Pose()),
          .cost = pose ? cost(*pose) : std::numeric_limits<double>::infinity()};
}

/// Pushes a placement's position and tilt outwards, so that one on the boundary stays on it when
/// another coordinate changes and makes room.
Placement Outwards(Placement placement, double step) {
  placement.at.head<2>() *= 1 + 2 * step;
  placement.at.segment<2>(Placement::kTilt) *= 1 + 2 * step;
  return placement;
}

}  // namespace

ScoredPose RefinePose(const PoseSpace& space, const PoseCost& cost, ScoredPose start,
                      double first_step) {
  constexpr double kLastStep = 0.02;  // About a degree, which is finer than a hand.
  constexpr int kMostSweeps = 30;
  // After a sweep that gains less than this share of the cost, the step shrinks by this factor.
  constexpr double kLeastGain = 5e-4;
  constexpr double kShrinking = 2.5;
  ScoredPose best = std::move(start);
  const auto try_placement = [&](const Placement& placement) {
    const ScoredPose trial = Score(space, cost, placement);
    const bool better = trial.cost < best.cost;
    if (better) best = trial;
    return better;
  };
  double step = first_step;
  for (int sweep = 0; sweep < kMostSweeps && step >= kLastStep; ++sweep) {
    const double before = best.cost;
    for (int axis = 0; axis < 6; ++axis) {
      for (const double sign : {1.0, -1.0}) {
        const Placement moved{.cameras = best.placement.cameras,
                              .at = best.placement.at + sign * step * Vector6d::Unit(axis)};
        if (try_placement(Outwards(moved, step)) || try_placement(moved)) break;
      }
    }
    if (before - best.cost < kLeastGain * std::abs(before)) step /= kShrinking;
  }
  return best;
}

std::optional<ScoredPose> SearchPose(const PoseSpace& space, const PoseCost& cost, Random& random,
                                     const SearchOptions& options) {
  // Where much is ruled out, more are drawn. Those cost little to try.
  constexpr int kMostRounds = 8;
  // In a placement's coordinates. Starts differ if they are this far apart, their roll aside.
  constexpr double kLeastApart = 0.6;
  constexpr double kFirstStep = 0.35;
  // Neighbouring pairs of cameras share many of their poses.
  const int count = static_cast<int>(options.candidates * std::sqrt(space.PairCount()));
  std::vector<ScoredPose> candidates;
  for (int round = 0; round < kMostRounds && 2 * Count(candidates) < count; ++round) {
    std::vector<ScoredPose> drawn(count);
    for (ScoredPose& scored : drawn) scored.placement = space.RandomPlacement(random);
    ParallelFor(Count(drawn),
                [&](int index) { drawn[index] = Score(space, cost, drawn[index].placement); });
    std::ranges::copy_if(drawn, std::back_inserter(candidates),
                         [](const ScoredPose& scored) { return std::isfinite(scored.cost); });
  }
  std::ranges::sort(candidates, {}, &ScoredPose::cost);

  if (options.refined == 0 && !candidates.empty()) return candidates[0];

  std::vector<ScoredPose> starts;
  for (const ScoredPose& candidate : candidates) {
    const auto near = [&](const ScoredPose& other) {
      return other.placement.cameras == candidate.placement.cameras &&
             (other.placement.at - candidate.placement.at).head<5>().norm() < kLeastApart;
    };
    if (Count(starts) < options.refined && std::ranges::none_of(starts, near))
      starts.push_back(candidate);
  }
  if (starts.empty()) return std::nullopt;
  ThrowIfCancelled(options.stop);
  ParallelFor(Count(starts), [&](int index) {
    starts[index] = RefinePose(space, cost, starts[index], kFirstStep);
  });
  return std::ranges::min(starts, {}, &ScoredPose::cost);
}

}  // namespace ghostboard
