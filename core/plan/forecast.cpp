#include "core/plan/forecast.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/field_of_view.h"
#include "core/plan/sightlines.h"

namespace ghostboard {

PointWeight ExpectedWeights(const Calibration& calibration, const NoiseModel& noise,
                            PerCamera<DepthOfField> focus) {
  for (const int side : calibration.rig.Sides()) {
    if (!focus[side].IsKnown()) focus[side] = DepthOfField(calibration, side);
  }
  return [rig = calibration.corrected, noise, focus](int side, const Pose& left_from_target,
                                                     const Vector3d& point) {
    const double learnt = noise.Weight(noise.TraitsOf(rig, side, left_from_target, point));
    const double sharpness =
        focus[side].Sharpness((rig.camera_from_rig[side] * (left_from_target * point)).z());
    // Both tell of defocus, so they are not multiplied.
    return sharpness < 1 ? std::min(learnt, std::sqrt(sharpness)) : learnt;
  };
}

ShapeErrors ForecastErrors(const Calibration& calibration, std::span<const Pose> poses) {
  constexpr int kFewestPoints = 6;
  const Bundle& bundle = calibration.model->bundle;
  const PointWeight weight = ExpectedWeights(calibration, calibration.model->noise);
  const std::vector<Vector3d> points = bundle.shape.Points();

  const Sightlines sightlines(calibration);
  std::vector<PosedPair> pairs = bundle.pairs;
  for (const Pose& pose : poses) {
    PosedPair pair;
    pair.left_from_target = pose;
    for (const int side : Members(sightlines.Takers(pose))) {
      const FieldOfView field(bundle.rig.cameras[side]);
      const Pose camera_from_target = bundle.rig.camera_from_rig[side] * pose;
      for (const int id : IdsFacing(calibration.target, camera_from_target)) {
        const std::optional<Vector2d> pixel = field.See(camera_from_target * points[id]);
        const double of_point = weight(side, pose, points[id]);
        if (pixel && of_point > 0)
          pair.views[side].push_back({.id = id, .pixel = *pixel, .weight = of_point});
      }
    }
    if (PointCount(pair.views) >= 2 * kFewestPoints) pairs.push_back(std::move(pair));
  }
  return ErrorsWith(calibration, std::move(pairs));
}

}  // namespace ghostboard
