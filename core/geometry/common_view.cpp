#include "core/geometry/common_view.h"

#include "core/geometry/field_of_view.h"

namespace ghostboard {
namespace {

std::vector<Vector3d> CommonView(const StereoRig& rig, std::span<const double> depths_mm, int grid,
                                 const std::optional<Region>& region) {
  // A fisheye's outermost rays meet the plane absurdly far away.
  constexpr double kLeastCosine = 0.25;
  const Camera& left = rig.cameras[kLeft];
  const Region box = region.value_or(Region{left.size});
  const FieldOfView right(rig.cameras[kRight]);
  std::vector<Vector3d> points;
  for (int row = 0; row < grid; ++row) {
    for (int column = 0; column < grid; ++column) {
      const std::optional<Vector3d> ray = Unproject(
          left, Vector2d(box.x, box.y) + box.size.At((column + 0.5) / grid, (row + 0.5) / grid));
      if (!ray || ray->z() < kLeastCosine) continue;
      for (const double depth_mm : depths_mm) {
        const Vector3d point = *ray * depth_mm / ray->z();
        if (right.See(rig.right_from_left * point)) points.push_back(point);
      }
    }
  }
  return points;
}

}  // namespace

std::vector<Vector3d> CommonViewAtDepth(const StereoRig& rig, double depth_mm, int grid,
                                        const std::optional<Region>& region) {
  return CommonView(rig, std::array{depth_mm}, grid, region);
}

std::optional<double> AxesMeetAtMm(const StereoRig& rig) {
  const std::optional<Vector3d> meeting =
      Triangulate(rig, {rig.cameras[kLeft].size.Centre(), rig.cameras[kRight].size.Centre()});
  return meeting ? std::optional(meeting->z()) : std::nullopt;
}

double ConvergenceDepthMm(const StereoRig& rig) {
  const double baselines = AxesMeetAtMm(rig).value_or(0) / rig.BaselineMm();
  return rig.BaselineMm() * (baselines > 0.1 && baselines < 30 ? baselines : 10);
}

std::vector<Vector3d> SampleVolume(const StereoRig& rig, const Volume& volume) {
  constexpr int kGrid = 15;
  // Chebyshev's rule: three layers of equal weight give the mean of any cubic in the depth.
  constexpr double kOuter = std::numbers::sqrt2 / 4;
  const Interval& depth_mm = volume.depth_mm;
  return CommonView(
      rig, std::array{depth_mm.At(0.5 - kOuter), depth_mm.At(0.5), depth_mm.At(0.5 + kOuter)},
      kGrid, volume.region);
}

}  // namespace ghostboard
