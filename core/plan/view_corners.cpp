#include "core/plan/view_corners.h"

#include <algorithm>
#include <limits>

#include "core/geometry/common_view.h"

namespace ghostboard {

ViewCorner::ViewCorner(const Calibration& calibration, const Vector3d& point_in_left)
    : rig_(WithoutFields(calibration.corrected)) {
  // Only a coded target can reach a corner with other points than its outermost.
  const int steps = calibration.target.IsCoded() ? 8 : 1;
  const Vector3d last = TargetPoints(calibration.target).back();
  for (int row = 0; row <= steps; ++row) {
    for (int column = 0; column <= steps; ++column)
      points_.emplace_back(last.cwiseProduct(Vector3d(column, row, 0)) / steps);
  }
  for (const int side : kSides) {
    const Camera& camera = rig_.cameras[side];
    const Vector3d point = rig_.camera_from_rig[side] * point_in_left;
    pixels_[side] = Project(camera, point);
    near_px_[side] =
        camera.size.At(1, 1).norm() / 8 + calibration.target.pitch_mm * camera.fx / point.norm();
    double nearest = std::numeric_limits<double>::infinity();
    for (const PairResult& pair : calibration.pairs) {
      for (const PointResult& seen : pair.points[side])
        nearest = std::min(nearest, (seen.pixel - pixels_[side]).squaredNorm());
    }
    gap_ = std::max(gap_, std::sqrt(nearest) / near_px_[side]);
  }
}

double ViewCorner::GapFrom(const Pose& left_from_target) const {
  double gap = 0;
  for (const int side : kSides) {
    const Pose camera_from_target = rig_.camera_from_rig[side] * left_from_target;
    double nearest = std::numeric_limits<double>::infinity();
    for (const Vector3d& point : points_) {
      const Vector2d pixel = Project(rig_.cameras[side], camera_from_target * point);
      nearest = std::min(nearest, (pixel - pixels_[side]).squaredNorm());
    }
    gap = std::max(gap, std::sqrt(nearest) / near_px_[side]);
  }
  return gap;
}

std::vector<ViewCorner> UntestedCorners(const Calibration& calibration) {
  const std::vector<Vector3d> view = CommonViewAtDepth(
      calibration.corrected, calibration.volume.depth_mm.At(0.5), 30, calibration.volume.region);
  std::vector<ViewCorner> corners;
  if (view.empty()) return corners;
  for (const Vector3d& diagonal :
       {Vector3d(-1, -1, 0), Vector3d(1, -1, 0), Vector3d(1, 1, 0), Vector3d(-1, 1, 0)}) {
    const ViewCorner corner(calibration, std::ranges::max(view, {}, [&](const Vector3d& point) {
                              return point.dot(diagonal);
                            }));
    if (corner.Gap() > 1) corners.push_back(corner);
  }
  return corners;
}

}  // namespace ghostboard
