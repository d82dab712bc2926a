#include "core/exchange/dice_limits.h"

#include "core/exchange/foreign_camera.h"
#include "core/exchange/undistortion.h"
#include "core/geometry/common_view.h"
#include "core/geometry/field_of_view.h"

namespace ghostboard {

std::optional<Deformation> StrainThroughPinhole(const Rig& rig, double depth_mm, double shift_mm) {
  const Rig pinholes = WithoutDistortion({.rig = rig}).rig;
  const Stereo<FieldOfView> fields = {FieldOfView(rig.cameras[kLeft]),
                                      FieldOfView(rig.cameras[kRight])};
  const auto measured = [&](const Vector3d& point) -> std::optional<Vector3d> {
    const std::optional<Vector2d> left = fields[kLeft].See(point);
    const std::optional<Vector2d> right = fields[kRight].See(rig.RightFromLeft() * point);
    return left && right ? Triangulate(pinholes, {*left, *right}) : std::nullopt;
  };
  const Vector3d shift = shift_mm * rig.Position(kRight).normalized();
  std::vector<Vector3d> before;
  std::vector<Vector3d> after;
  for (const Vector3d& point : CommonViewAtDepth(rig, depth_mm, /*grid=*/30)) {
    const std::optional<Vector3d> from = measured(point);
    const std::optional<Vector3d> to = measured(point + shift);
    if (!from || !to) continue;
    before.push_back(*from);
    after.push_back(*to);
  }
  if (Count(before) < kFewestStrainPoints) return std::nullopt;
  return MeasureDeformation(before, after);
}

bool FixedPointInverts(const Camera& camera, int most_steps) {
  constexpr double kTolerancePx = 1e-3;
  return std::ranges::all_of(PixelGrid(camera), [&](const Vector2d& pixel) {
    Vector3d ray = Vector3d::UnitZ();
    for (int step = 0; step <= most_steps; ++step) {
      const Vector2d miss = pixel - Project(camera, ray);
      if (miss.norm() < kTolerancePx) return true;
      ray.head<2>() += miss.cwiseQuotient(Vector2d(camera.fx, camera.fy));
    }
    return false;
  });
}

}  // namespace ghostboard
