#include "core/plan/visibility.h"

#include <algorithm>
#include <cmath>

namespace ghostboard {

namespace {

constexpr double kSteepestDeg = 60;

}  // namespace

Visibility::Visibility(const Rig& rig, const Target& target, double view_mm)
    : rig_(WithoutFields(rig)),
      sightlines_(rig, target,
                  {.depth_mm = {}, .max_tilt_deg = kSteepestDeg, .margin = 0, .min_pitch_px = 0}),
      required_(RequiredBounds(target)),
      corners_(Outline(required_, 1)),
      centre_(TargetCentre(target)),
      view_mm_(view_mm) {}

void Visibility::AddVisit(const Pose& left_from_target, Seeing seeing) {
  // Off the edge of an image or seen edge on, nothing else need be to blame.
  if (seeing == Seeing::kPoor &&
      !AreEnough(sightlines_.Seers(left_from_target), rig_.CameraCount()))
    return;
  (seeing == Seeing::kGood ? good_ : bad_)
      .push_back({.centre = left_from_target * centre_,
                  .normal = left_from_target.rotation.col(2),
                  .seeing = seeing});
}

void Visibility::AddBlindSpot(int side, const Vector2d& pixel) {
  if (const std::optional<Vector3d> ray = Unproject(rig_.cameras[side], pixel))
    blind_rays_[side].push_back(*ray);
}

void Visibility::SetFocus(int side, const DepthOfField& focus, double most_blur_px) {
  focus_[side] = focus;
  most_blur_px_[side] = most_blur_px;
}

bool Visibility::IsClear(int side, const Pose& camera_from_target) const {
  if (focus_[side].IsKnown()) {
    // About the RMS distance of a target's points from its centre.
    constexpr double kInner = 0.58;
    double blur_px = 0;
    for (const Vector3d& corner : corners_) {
      const Vector3d inner = centre_ + kInner * (corner - centre_);
      blur_px += focus_[side].BlurPx((camera_from_target * inner).z()) / Count(corners_);
    }
    if (blur_px > most_blur_px_[side]) return false;
  }
  // A single spot may be a glint or a finger that has gone.
  const Pose target_from_camera = camera_from_target.Inverse();
  const Vector3d& eye = target_from_camera.translation;
  return std::ranges::count_if(blind_rays_[side], [&](const Vector3d& ray) {
           const Vector3d along = target_from_camera.rotation * ray;
           return required_.contains((eye - along * eye.z() / along.z()).head<2>());
         }) <= 1;
}

bool Visibility::IsLikeABadVisit(const Pose& left_from_target, Seeing seeing) const {
  // How far a bad visit casts its shadow. Glare goes with the tilt, nearly wherever the target is.
  struct Shadow {
    double tilt_deg;
    double views;  ///< In widths of the view.
  };
  constexpr Shadow kOfGlare{.tilt_deg = 14, .views = 1};
  constexpr Shadow kOfPoorSight{.tilt_deg = 20, .views = 0.2};
  const Shadow shadow = seeing == Seeing::kGlaring ? kOfGlare : kOfPoorSight;
  const double reach_rad = Radians(shadow.tilt_deg);
  const double reach_mm = view_mm_ * shadow.views;
  const Vector3d centre = left_from_target * centre_;
  const auto apart = [&](const Visit& visit) {
    return (visit.normal - left_from_target.rotation.col(2)).squaredNorm() / Square(reach_rad) +
           (visit.centre - centre).squaredNorm() / Square(reach_mm);
  };
  double nearest = 1;
  for (const Visit& visit : bad_) {
    if (visit.seeing == seeing) nearest = std::min(nearest, apart(visit));
  }
  return nearest < 1 &&
         std::ranges::none_of(good_, [&](const Visit& visit) { return apart(visit) < nearest; });
}

CameraSet Visibility::ClearTo(const Pose& left_from_target) const {
  CameraSet clear;
  for (const int side : rig_.Sides())
    clear[side] = sightlines_.Sees(side, left_from_target) &&
                  IsClear(side, rig_.camera_from_rig[side] * left_from_target);
  return clear;
}

bool Visibility::Expects(const Pose& left_from_target) const {
  return AreEnough(ClearTo(left_from_target), rig_.CameraCount()) &&
         !IsLikeABadVisit(left_from_target, Seeing::kGlaring) &&
         !IsLikeABadVisit(left_from_target, Seeing::kPoor);
}

}  // namespace ghostboard
