#include "core/plan/planner.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/base/error.h"
#include "core/plan/pose_search.h"

namespace ghostboard {
namespace {

StereoRig WithDoubtedLenses(StereoRig rig) {
  for (Camera& camera : rig.cameras) {
    if (camera.lens == LensModel::kRadial1 || camera.lens == LensModel::kRadial2)
      camera.lens = LensModel::kBrown4;
    if (camera.lens == LensModel::kRadial3) camera.lens = LensModel::kBrown5;
  }
  return rig;
}

/// Whether an operator would take two poses for the same request.
bool Alike(const Target& target, const Pose& a, const Pose& b) {
  const Vector3d centre = TargetCentre(target);
  return AngleBetween(a.rotation.col(2), b.rotation.col(2)) < Radians(30) &&
         (a * centre - b * centre).norm() < 0.6 * PatternBounds(target).diagonal().norm();
}

}  // namespace

Plan PlanNextPose(const Calibration& calibration, const PlanOptions& options) {
  const StereoRig rig =
      options.doubt_lens_model ? WithDoubtedLenses(calibration.rig) : calibration.rig;
  const Target& target = calibration.target;
  const std::vector<int> free = FreeParameters(rig, calibration.intrinsics);
  const Information known = calibration.information(free, free);
  const WeightedTrace criterion(options.criterion, rig, calibration.intrinsics,
                                calibration.volume_depth_mm);
  const ViewInformation quick(rig, calibration.intrinsics, QuadraturePoints(target));

  const PoseCost cost = [&](const Pose& pose) {
    const bool avoided = std::ranges::any_of(
        options.avoid, [&](const Pose& other) { return Alike(target, pose, other); });
    return avoided ? std::numeric_limits<double>::infinity() : criterion.Of(known + quick.At(pose));
  };
  Random random(calibration.pairs.size());
  const std::optional<ScoredPose> best =
      SearchPose(PoseSpace(rig, target, options.reach), cost, random, {.stop = options.stop});
  if (!best) {
    throw InputError(fmt::format("No pose between {:.4g} and {:.4g} mm keeps the target in both "
                                 "views within {:g}° of both lines of sight.",
                                 options.reach.depth_mm.min, options.reach.depth_mm.max,
                                 options.reach.max_tilt_deg),
                     "Allow other depths or more tilt, or use a smaller target.");
  }

  const Information after =
      known + ViewInformation(rig, calibration.intrinsics, AllPoints(target)).At(best->pose);
  const WeightedTrace shape(Criterion::kShape, rig, calibration.intrinsics,
                            calibration.volume_depth_mm);
  const double variance = Square(calibration.noise_px);
  return {best->pose, variance * criterion.Of(known), variance * criterion.Of(after),
          calibration.shape_error_um * std::sqrt(shape.Of(after) / shape.Of(known))};
}

}  // namespace ghostboard
