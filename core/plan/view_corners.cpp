#include "core/plan/view_corners.h"

#include <algorithm>
#include <limits>

#include "core/geometry/common_view.h"

namespace ghostboard {

ViewCorner::ViewCorner(const Calibration& calibration, CameraPair cameras,
                       const Vector3d& point_in_left)
    : rig_(WithoutFields(calibration.corrected)), cameras_(cameras), sightlines_(calibration) {
  // Only a coded target can reach a corner with other points than its outermost.
  constexpr int kCodedSteps = 8;
  constexpr double kNearShare = 1.0 / 8;  // Of the image's diagonal.
  const int steps = calibration.target.IsCoded() ? kCodedSteps : 1;
  const Vector3d last = TargetPoints(calibration.target).back();
  for (int row = 0; row <= steps; ++row) {
    for (int column = 0; column <= steps; ++column)
      points_.emplace_back(last.cwiseProduct(Vector3d(column, row, 0)) / steps);
  }
  for (const int i : kSides) {
    const int side = cameras_[i];
    const Camera& camera = rig_.cameras[side];
    const Vector3d point = rig_.camera_from_rig[side] * point_in_left;
    pixels_[i] = Project(camera, point);
    near_px_[i] = kNearShare * camera.size.At(1, 1).norm() +
                  calibration.target.pitch_mm * camera.fx / point.norm();
    double nearest = std::numeric_limits<double>::infinity();
    for (const PairResult& pair : calibration.pairs) {
      for (const PointResult& seen : pair.points[side])
        nearest = std::min(nearest, (seen.pixel - pixels_[i]).squaredNorm());
    }
    gap_ = std::max(gap_, std::sqrt(nearest) / near_px_[i]);
  }
}

double ViewCorner::GapFrom(const Pose& left_from_target) const {
  if (!Includes(sightlines_.Takers(left_from_target), SetOf(cameras_)))
    return std::numeric_limits<double>::infinity();
  double gap = 0;
  for (const int i : kSides) {
    const int side = cameras_[i];
    const Pose camera_from_target = rig_.camera_from_rig[side] * left_from_target;
    double nearest = std::numeric_limits<double>::infinity();
    for (const Vector3d& point : points_) {
      const Vector2d pixel = Project(rig_.cameras[side], camera_from_target * point);
      nearest = std::min(nearest, (pixel - pixels_[i]).squaredNorm());
    }
    gap = std::max(gap, std::sqrt(nearest) / near_px_[i]);
  }
  return gap;
}

std::vector<ViewCorner> UntestedCorners(const Calibration& calibration) {
  constexpr int kGrid = 30;
  const Rig& rig = calibration.corrected;
  const Volume& volume = calibration.volume;
  std::vector<ViewCorner> corners;
  for (const CameraPair cameras : CoveringPairs(rig, volume)) {
    // A region has its corners in camera 0.
    if (volume.region && cameras[0] != kLeft) continue;
    const std::vector<Vector3d> view = CommonViewAtDepth(
        PairOf(rig, cameras), DepthsIn(rig, volume, cameras[0]).At(0.5), kGrid, volume.region);
    if (view.empty()) continue;
    for (const Vector3d& diagonal :
         {Vector3d(-1, -1, 0), Vector3d(1, -1, 0), Vector3d(1, 1, 0), Vector3d(-1, 1, 0)}) {
      const Vector3d outermost =
          std::ranges::max(view, {}, [&](const Vector3d& point) { return point.dot(diagonal); });
      const ViewCorner corner(calibration, cameras,
                              rig.camera_from_rig[cameras[0]].Inverse() * outermost);
      if (corner.Gap() > 1) corners.push_back(corner);
    }
  }
  return corners;
}

}  // namespace ghostboard
