#include "core/geometry/stereo_rig.h"

#include "core/base/numbers.h"

namespace ghostboard {

RigVector RigParameters(const StereoRig& rig) {
  RigVector parameters;
  parameters << PoseParameters(rig.right_from_left), rig.cameras[kLeft].Parameters(),
      rig.cameras[kRight].Parameters();
  return parameters;
}

StereoRig WithParameters(StereoRig rig, const RigVector& parameters) {
  rig.right_from_left = PoseFromParameters(parameters.head<kRelativePoseCount>());
  for (const int side : kSides) {
    rig.cameras[side].SetParameters(parameters.segment<kIntrinsicCount>(IntrinsicsOffset(side)));
  }
  return rig;
}

std::vector<int> FreeParameters(const StereoRig& rig, IntrinsicsAre intrinsics) {
  std::vector<int> indices = {0, 1, 2, 3, 4, 5};
  if (intrinsics == IntrinsicsAre::kFixed) return indices;
  for (const int side : kSides) {
    for (const int index : UsedIntrinsics(rig.cameras[side].lens)) {
      indices.push_back(IntrinsicsOffset(side) + index);
    }
  }
  return indices;
}

StereoRig WithoutFields(StereoRig rig) {
  for (Camera& camera : rig.cameras) camera.field.resize(0, 2);
  return rig;
}

double StereoAngleDeg(const StereoRig& rig) {
  return Degrees(AngleBetween(Vector3d::UnitZ(), rig.right_from_left.rotation.col(2)));
}

Vector3d MeanLineOfSight(const StereoRig& rig, const Vector3d& point_in_left) {
  return (point_in_left.normalized() + (point_in_left - rig.Position(kRight)).normalized())
      .normalized();
}

std::optional<Vector3d> Triangulate(const StereoRig& rig, const Stereo<Vector2d>& pixels) {
  const std::optional<Vector3d> left = Unproject(rig.cameras[kLeft], pixels[kLeft]);
  const std::optional<Vector3d> right = Unproject(rig.cameras[kRight], pixels[kRight]);
  if (!left || !right) return std::nullopt;

  // Start on the left ray, where the right ray passes closest.
  const Vector3d right_in_left = rig.right_from_left.rotation.transpose() * *right;
  const Vector3d normal = left->cross(right_in_left);
  const double range = rig.Position(kRight).cross(right_in_left).dot(normal) / normal.squaredNorm();
  if (!(range > 0)) return std::nullopt;
  Vector3d point = range * *left;

  for (int iteration = 0; iteration < 3; ++iteration) {
    Matrix3d normal_matrix = Matrix3d::Zero();
    Vector3d gradient = Vector3d::Zero();
    for (const int side : kSides) {
      const Pose camera_from_left = rig.CameraFromLeft(side);
      const Projection at = ProjectWithJacobian(rig.cameras[side], camera_from_left * point);
      const Eigen::Matrix<double, 2, 3> slope = at.d_point * camera_from_left.rotation;
      normal_matrix += slope.transpose() * slope;
      gradient += slope.transpose() * (at.pixel - pixels[side]);
    }
    point -= normal_matrix.inverse() * gradient;
  }
  return point.allFinite() ? std::optional(point) : std::nullopt;
}

std::optional<double> EpipolarDistancePx(const StereoRig& rig, const Stereo<Vector2d>& pixels) {
  const std::optional<Vector3d> left = Unproject(rig.cameras[kLeft], pixels[kLeft]);
  const std::optional<Vector3d> right = Unproject(rig.cameras[kRight], pixels[kRight]);
  if (!left || !right) return std::nullopt;
  const Pose& right_from_left = rig.right_from_left;
  const Vector3d plane =
      right_from_left.translation.cross(right_from_left.rotation * *left).normalized();
  // The curve is the image of that plane: take the nearest ray in it, and the tangent there.
  const Vector3d in_plane = *right - plane.dot(*right) * plane;
  const Projection on_curve = ProjectWithJacobian(rig.cameras[kRight], in_plane);
  const Vector2d along = (on_curve.d_point * plane.cross(in_plane)).normalized();
  const Vector2d off = pixels[kRight] - on_curve.pixel;
  return along.x() * off.y() - along.y() * off.x();
}

}  // namespace ghostboard
