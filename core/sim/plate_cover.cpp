#include "core/sim/plate_cover.h"

#include <algorithm>
#include <cmath>

#include "core/sim/plate_rays.h"
#include "core/target/pattern.h"

namespace ghostboard {
namespace {

/// The deviation of a glossy print's facets, and the brightness of a lamp in them.
constexpr double kGlossRad = Radians(4);
constexpr double kGlare = 1.5;
constexpr float kSkin = 0.45F;

/// 1 - cos a, or about a² / 2, for the angle a from the normal to the one that would mirror the
/// lamp.
double OffMirror(const Vector3d& sight, const Vector3d& normal, const Vector3d& lamp) {
  return 1 - (sight.normalized() - lamp).normalized().dot(normal);
}

}  // namespace

PlateCover::PlateCover(const RigPreset& preset, int side) : plate_(Pattern(preset.target).Plate()) {
  const Matrix3d camera_from_room = (preset.rig.camera_from_rig[side] * RoomPose(preset)).rotation;
  for (const Vector3d& lamp : preset.surroundings.lamps)
    lamps_.emplace_back(camera_from_room * lamp);
  if (!preset.surroundings.thumbs) return;
  const Vector2d last = TargetPoints(preset.target).back().head<2>();
  thumb_tips_ = {Vector2d(0, 0.62 * last.y()), Vector2d(last.x(), 0.45 * last.y())};
  thumb_radius_mm_ = 0.65 * preset.target.pitch_mm;
}

bool PlateCover::IsThumb(const Vector2d& on_plate) const {
  return std::ranges::any_of(thumb_tips_, [&](const Vector2d& tip) {
    Vector2d apart = on_plate - tip;
    // From its tip, it runs out to the nearer side.
    if (apart.x() * (tip.x() - plate_.center().x()) > 0) apart.x() = 0;
    return apart.squaredNorm() < Square(thumb_radius_mm_);
  });
}

void PlateCover::Paint(const Pose& camera_from_target, const cv::Mat2f& rays,
                       const cv::Mat1f& backdrop, cv::Rect area, cv::Mat1f& scene) const {
  const Vector3d normal = camera_from_target.rotation.col(2);
  const Vector3d middle =
      camera_from_target * Vector3d(plate_.center().x(), plate_.center().y(), 0);
  const double reach_rad = 4 * kGlossRad + plate_.diagonal().norm() / middle.norm() / 4;
  std::vector<Vector3d> mirrored = lamps_;
  std::erase_if(mirrored, [&](const Vector3d& lamp) {
    return OffMirror(middle, normal, lamp) > Square(reach_rad) / 2;
  });
  const bool on_print = !mirrored.empty() || !thumb_tips_.empty();
  if (!on_print && solid_depths_mm_.empty()) return;

  const Matrix3d plate_from_ray = PlateFromRay(camera_from_target);
  for (int row = area.y; row < area.br().y; ++row) {
    for (int column = area.x; column < area.br().x; ++column) {
      const float solid_mm = solid_depths_mm_.empty() ? 0 : solid_depths_mm_(row, column);
      if (!on_print && solid_mm == 0) continue;
      const cv::Vec2f& ray = rays(row, column);
      const Vector3d sight(ray[0], ray[1], 1);
      float& value = scene(row - area.y, column - area.x);
      if (solid_mm > 0 && solid_mm * plate_from_ray.row(2).dot(sight) < 1) {
        value = backdrop(row, column);
      } else if (const Vector2d place = OnPlate(plate_from_ray, ray); plate_.contains(place)) {
        for (const Vector3d& lamp : mirrored) {
          value += static_cast<float>(
              kGlare * std::exp(-OffMirror(sight, normal, lamp) / Square(kGlossRad)));
        }
        if (IsThumb(place)) value = kSkin;
      }
    }
  }
}

}  // namespace ghostboard
