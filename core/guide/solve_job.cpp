#include "core/guide/solve_job.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/solve/calibrate.h"

namespace ghostboard {
namespace {

/// Where the operator chose to show the target. Planned pairs do not count, or the range would
/// creep.
double ShownDepthMm(const GuideOptions& options, const Calibration& calibration) {
  std::vector<double> depths = TargetDepthsMm(calibration);
  depths.resize(std::min(Count(depths), options.FreePairs()));
  return Median(std::move(depths));
}

Calibration Solve(const GuideOptions& options, const SolveRequest& request,
                  const std::stop_token& stop) {
  Calibration calibration =
      Calibrate(request.observations,
                {options.intrinsics, {options.lens, std::nullopt}, options.volume_depth_mm, stop});
  if (!options.volume_depth_mm) {
    const double depth_mm = ShownDepthMm(options, calibration);
    SetVolume(calibration, {0.94 * depth_mm, 1.06 * depth_mm});
  }
  return calibration;
}

/// A ghost drawn through a badly known lens is in a place that the real target cannot take.
bool GoodEnoughToPlanFrom(const GuideOptions& options, const Calibration& calibration) {
  const auto focal_known = [&](int side) {
    return calibration.sigma[IntrinsicsOffset(side)] < 0.05 * calibration.rig.cameras[side].fx;
  };
  return calibration.pairs_used >= options.FreePairs() &&
         std::ranges::all_of(kSides, focal_known) &&
         std::ranges::count(calibration.findings, FindingCode::kLowTilt, &Finding::code) == 0;
}

Plan PlanFrom(const GuideOptions& options, const Calibration& calibration,
              const std::vector<Pose>& skipped, const std::stop_token& stop) {
  PlanOptions plan{options.criterion, ReachOf(calibration), skipped,
                   !options.lens && !options.intrinsics, stop};
  const double depth_mm = ShownDepthMm(options, calibration);
  plan.reach.depth_mm = options.depth_mm.value_or(Interval{0.88 * depth_mm, 1.12 * depth_mm});
  plan.reach.max_tilt_deg = options.max_tilt_deg;
  return PlanNextPose(calibration, plan);
}

}  // namespace

SolveAnswer SolveAndPlan(const GuideOptions& options, const SolveRequest& request,
                         const std::stop_token& stop) {
  SolveAnswer answer{request.revision, request.solved, std::nullopt, "", false};
  if (request.observations.pairs.size() < 2) return answer;
  try {
    if (!answer.calibration)
      answer.calibration = std::make_shared<const Calibration>(Solve(options, request, stop));
    if (GoodEnoughToPlanFrom(options, *answer.calibration))
      answer.plan = PlanFrom(options, *answer.calibration, request.skipped, stop);
  } catch (const InputError& error) {
    // The first pairs are not expected to be enough.
    if (Count(request.observations.pairs) >= options.FreePairs()) answer.problem = error.what();
  }
  return answer;
}

}  // namespace ghostboard
