#include "core/geometry/field_of_view.h"

#include <algorithm>
#include <cmath>

#include "core/base/numbers.h"

namespace ghostboard {

double CornerRadius(const Camera& camera) {
  return std::hypot(std::max(camera.cx, camera.size.width - 1 - camera.cx) / camera.fx,
                    std::max(camera.cy, camera.size.height - 1 - camera.cy) / camera.fy);
}

bool FoldsInsideImage(const Rig& rig) {
  return std::ranges::any_of(
      rig.cameras, [](const Camera& camera) { return FieldOfView(camera).FoldsInsideImage(); });
}

bool IsWide(const Rig& rig) {
  constexpr double kNarrowCorner = 0.4;  // In focal lengths: 22 degrees from the axis.
  return std::ranges::any_of(
      rig.cameras, [](const Camera& camera) { return CornerRadius(camera) >= kNarrowCorner; });
}

FieldOfView::FieldOfView(const Camera& camera) : camera_(camera) {
  const bool fisheye = camera.lens == LensModel::kFisheye;
  Camera radial = IdealCamera({1, 1}, camera.lens, 1);
  radial.distortion = camera.distortion;
  if (!fisheye) {
    for (const int tangential : {intrinsic::kP1, intrinsic::kP2})
      radial.distortion[tangential - kPinholeCount] = 0;
  }

  // Walk outwards while the image radius grows, to well past the corner.
  constexpr int kStepsToCorner = 400;
  constexpr int kMostSteps = 4000;
  constexpr double kWidestFisheyeDeg = 150;
  constexpr double kWidestPinholeDeg = 88;
  const double corner = CornerRadius(camera);
  const double step_rad = std::min(corner, 1.0) / kStepsToCorner;
  const double widest_rad = Radians(fisheye ? kWidestFisheyeDeg : kWidestPinholeDeg);
  double radius = 0;
  for (int step = 1; step <= kMostSteps && step * step_rad < widest_rad && radius < 2 * corner;
       ++step) {
    const double angle = step * step_rad;
    const double next = Project(radial, {std::sin(angle), 0, std::cos(angle)}).x();
    // A leap is a pole of the rational model.
    constexpr double kLeapShare = 0.1;
    if (!(next > radius) || next - radius > kLeapShare * corner) break;
    radius = next;
    limit_rad_ = angle;
  }
  limit_cosine_ = std::cos(limit_rad_);
  // A fisheye's image circle may well end before the corners of the sensor.
  folds_inside_image_ = radius < corner && !(fisheye && limit_rad_ > Radians(90));
}

std::optional<Vector2d> FieldOfView::See(const Vector3d& point, double margin_px) const {
  if (!(point.z() > limit_cosine_ * point.norm())) return std::nullopt;
  const Vector2d pixel = Project(camera_, point);
  const Vector2d last = camera_.size.At(1, 1);
  if (pixel.minCoeff() < margin_px || (last - pixel).minCoeff() < margin_px) return std::nullopt;
  return pixel;
}

}  // namespace ghostboard
