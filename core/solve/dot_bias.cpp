#include "core/solve/dot_bias.h"

#include <cmath>

#include "core/base/numbers.h"

namespace ghostboard {

Vector2d DotBias(const Camera& camera, const Pose& camera_from_target, const Vector3d& centre,
                 double diameter_mm) {
  constexpr int kCorners = 12;
  // A polygon with the circle's area has very nearly its second moments, which the bias depends on.
  const double radius =
      diameter_mm / 2 * std::sqrt(2 * kPi / kCorners / std::sin(2 * kPi / kCorners));
  const Vector2d middle = Project(camera, camera_from_target * centre);
  const auto rim = [&](int corner) -> Vector2d {
    const double angle = 2 * kPi * corner / kCorners;
    return Project(camera,
                   camera_from_target *
                       Vector3d(centre + radius * Vector3d(std::cos(angle), std::sin(angle), 0))) -
           middle;
  };
  double area = 0;
  Vector2d moment = Vector2d::Zero();
  Vector2d last = rim(0);
  for (int corner = 1; corner <= kCorners; ++corner) {
    const Vector2d next = rim(corner);
    const double triangle = last.x() * next.y() - last.y() * next.x();
    area += triangle;
    moment += triangle * (last + next) / 3;
    last = next;
  }
  return moment / area;
}

void CorrectDotBias(Bundle& bundle) {
  const double diameter_mm = bundle.shape.Drawing().dot_mm;
  if (diameter_mm <= 0) return;
  const std::vector<Vector3d> points = bundle.shape.Points();
  for (PosedPair& pair : bundle.pairs) {
    for (const int side : bundle.rig.Sides()) {
      const Pose camera_from_target = bundle.rig.camera_from_rig[side] * pair.left_from_target;
      for (ImagePoint& point : pair.views[side]) {
        const Vector2d bias =
            DotBias(bundle.rig.cameras[side], camera_from_target, points[point.id], diameter_mm);
        if (!bias.allFinite()) continue;
        point.pixel += point.removed_bias - bias;
        point.removed_bias = bias;
      }
    }
  }
}

}  // namespace ghostboard
