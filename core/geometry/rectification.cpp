#include "core/geometry/rectification.h"

namespace ghostboard {

Rectification Rectify(const Rig& rig, double unit_mm) {
  const Matrix3d& rotation = rig.RightFromLeft().rotation;
  const Vector3d baseline = rig.Position(kRight).normalized();
  const int along = std::abs(baseline.y()) > std::abs(baseline.x()) ? 1 : 0;
  const int across = 1 - along;

  Vector3d forward = Vector3d::UnitZ() + rotation.row(2).transpose();
  forward -= forward.dot(baseline) * baseline;
  Matrix3d frame;
  frame.row(along) = baseline[along] < 0 ? -baseline : baseline;
  frame.row(2) = forward.norm() > 1e-6 ? forward.normalized() : baseline.unitOrthogonal();
  frame.row(across) = frame.row((across + 1) % 3).cross(frame.row((across + 2) % 3));

  Rectification result;
  result.rectified_from_camera = {frame, frame * rotation.transpose()};
  const double focal = (rig.cameras[kLeft].fy + rig.cameras[kRight].fy) / 2;
  constexpr double kLeastCosine = 0.1;  // Keeps the centre finite for a camera that looks aside.
  Stereo<Vector2d> centres;
  for (const int side : kSides) {
    const Camera& camera = rig.cameras[side];
    const Vector3d axis = result.rectified_from_camera[side].col(2);
    centres[side] =
        Vector2d(camera.cx, camera.cy) - focal * axis.head<2>() / std::max(axis.z(), kLeastCosine);
  }
  centres[kLeft][across] = centres[kRight][across] =
      (centres[kLeft][across] + centres[kRight][across]) / 2;

  const double shift = -frame.row(along).dot(rig.Position(kRight)) / unit_mm;
  for (const int side : kSides) {
    result.projections[side] << focal, 0, centres[side].x(), 0,  //
        0, focal, centres[side].y(), 0,                          //
        0, 0, 1, 0;
  }
  result.projections[kRight](along, 3) = focal * shift;
  result.point_from_disparity << 1, 0, 0, -centres[kLeft].x(),  //
      0, 1, 0, -centres[kLeft].y(),                             //
      0, 0, 0, focal,                                           //
      0, 0, -1 / shift, (centres[kLeft][along] - centres[kRight][along]) / shift;
  return result;
}

}  // namespace ghostboard
