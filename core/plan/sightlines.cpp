#include "core/plan/sightlines.h"

#include <algorithm>
#include <cmath>

namespace ghostboard {
namespace {

Reach OfLikelyDetection(const Calibration& calibration) {
  constexpr double kSteepestDeg = 55;
  return {.depth_mm = {},
          .max_tilt_deg = kSteepestDeg,
          .margin = 0,
          .min_pitch_px = ReachOf(calibration).min_pitch_px};
}

}  // namespace

Sightlines::Sightlines(const Rig& rig, const Target& target, const Reach& reach)
    : rig_(WithoutFields(rig)),
      fields_(rig_.cameras.begin(), rig_.cameras.end()),
      target_(target),
      reach_(reach),
      centre_(TargetCentre(target)),
      outline_(Outline(RequiredBounds(target), 3)),
      corners_(Outline(RequiredBounds(target), 1)) {}

Sightlines::Sightlines(const Calibration& calibration)
    : Sightlines(calibration.corrected, calibration.target, OfLikelyDetection(calibration)) {}

bool Sightlines::Sees(int side, const Pose& left_from_target) const {
  const Camera& camera = rig_.cameras[side];
  const Pose camera_from_target = rig_.camera_from_rig[side] * left_from_target;
  const double cosine =
      (camera_from_target * centre_).normalized().dot(camera_from_target.rotation.col(2));
  const double margin_px = reach_.margin * std::min(camera.size.width, camera.size.height);
  const auto inside = [&](const Vector3d& point) {
    return fields_[side].See(camera_from_target * point, margin_px).has_value();
  };
  const auto resolved = [&](const Vector3d& point) {
    return reach_.min_pitch_px <= 0 || ApparentPitchPx(camera, camera_from_target, point,
                                                       target_.pitch_mm) >= reach_.min_pitch_px;
  };
  return (target_.IsTwoSided() ? std::abs(cosine) : cosine) >=
             std::cos(Radians(reach_.max_tilt_deg)) &&
         std::ranges::all_of(outline_, inside) && std::ranges::all_of(corners_, resolved);
}

CameraSet Sightlines::Seers(const Pose& left_from_target) const {
  CameraSet seers;
  for (const int side : rig_.Sides()) seers[side] = Sees(side, left_from_target);
  return seers;
}

}  // namespace ghostboard
