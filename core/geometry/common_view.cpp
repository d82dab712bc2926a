#include "core/geometry/common_view.h"

#include "core/geometry/field_of_view.h"

namespace ghostboard {

std::vector<Vector3d> CommonViewAtDepth(const StereoRig& rig, double depth_mm, int grid) {
  // A fisheye's outermost rays meet the plane absurdly far away.
  constexpr double kLeastCosine = 0.25;
  const Camera& left = rig.cameras[kLeft];
  const FieldOfView right(rig.cameras[kRight]);
  std::vector<Vector3d> points;
  for (int row = 0; row < grid; ++row) {
    for (int column = 0; column < grid; ++column) {
      const std::optional<Vector3d> ray =
          Unproject(left, left.size.At((column + 0.5) / grid, (row + 0.5) / grid));
      if (!ray || ray->z() < kLeastCosine) continue;
      const Vector3d point = *ray * depth_mm / ray->z();
      if (right.See(rig.right_from_left * point)) points.push_back(point);
    }
  }
  return points;
}

double ConvergenceDepthMm(const StereoRig& rig) {
  const std::optional<Vector3d> meeting =
      Triangulate(rig, {rig.cameras[kLeft].size.Centre(), rig.cameras[kRight].size.Centre()});
  const double baselines = meeting ? meeting->z() / rig.BaselineMm() : 0;
  return rig.BaselineMm() * (baselines > 0.1 && baselines < 30 ? baselines : 10);
}

std::vector<Vector3d> SampleVolume(const StereoRig& rig, Interval depth_mm) {
  constexpr int kLayers = 5;
  constexpr int kGrid = 15;
  std::vector<Vector3d> points;
  for (int layer = 0; layer < kLayers; ++layer) {
    const std::vector<Vector3d> slice =
        CommonViewAtDepth(rig, depth_mm.At((layer + 0.5) / kLayers), kGrid);
    points.insert(points.end(), slice.begin(), slice.end());
  }
  return points;
}

}  // namespace ghostboard
