#include "core/plan/pose_search.h"

#include <algorithm>
#include <cmath>

#include "core/base/cancel.h"

namespace ghostboard {
namespace {

std::optional<ScoredPose> Score(const PoseSpace& space, const PoseCost& cost, Placement placement) {
  const std::optional<Pose> pose = space.Realise(placement);
  if (!pose) return std::nullopt;
  const double value = cost(*pose);
  return std::isfinite(value) ? std::optional(ScoredPose{placement, *pose, value}) : std::nullopt;
}

/// Pushes a placement's position and tilt outwards, so that one on the boundary stays on it when
/// another coordinate changes and makes room.
Placement Outwards(Placement placement, double step) {
  placement.head<2>() *= 1 + 2 * step;
  placement.segment<2>(3) *= 1 + 2 * step;
  return placement;
}

}  // namespace

ScoredPose RefinePose(const PoseSpace& space, const PoseCost& cost, ScoredPose start,
                      double first_step) {
  constexpr double kLastStep = 0.02;  // About a degree, which is finer than a hand.
  constexpr int kMostSweeps = 30;
  ScoredPose best = std::move(start);
  const auto try_placement = [&](const Placement& placement) {
    const std::optional<ScoredPose> trial = Score(space, cost, placement);
    const bool better = trial && trial->cost < best.cost;
    if (better) best = *trial;
    return better;
  };
  double step = first_step;
  for (int sweep = 0; sweep < kMostSweeps && step >= kLastStep; ++sweep) {
    const double before = best.cost;
    for (int axis = 0; axis < 6; ++axis) {
      for (const double sign : {1.0, -1.0}) {
        const Placement moved = best.placement + sign * step * Placement::Unit(axis);
        if (try_placement(Outwards(moved, step)) || try_placement(moved)) break;
      }
    }
    if (best.cost > before * (1 - 2e-4)) step /= 2.5;
  }
  return best;
}

std::optional<ScoredPose> SearchPose(const PoseSpace& space, const PoseCost& cost, Random& random,
                                     const SearchOptions& options) {
  std::vector<ScoredPose> candidates;
  for (int i = 0; i < options.candidates; ++i) {
    if (const std::optional<ScoredPose> scored =
            Score(space, cost, PoseSpace::RandomPlacement(random)))
      candidates.push_back(*scored);
  }
  std::ranges::sort(candidates, {}, &ScoredPose::cost);

  std::optional<ScoredPose> best;
  std::vector<Placement> started;
  for (const ScoredPose& candidate : candidates) {
    if (Count(started) == options.refined) break;
    const auto near = [&](const Placement& other) {
      return (other - candidate.placement).head<5>().norm() < 0.6;
    };
    if (std::ranges::any_of(started, near)) continue;
    ThrowIfCancelled(options.stop);
    started.push_back(candidate.placement);
    const ScoredPose refined = RefinePose(space, cost, candidate, 0.35);
    if (!best || refined.cost < best->cost) best = refined;
  }
  return best;
}

}  // namespace ghostboard
