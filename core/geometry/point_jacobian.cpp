#include "core/geometry/point_jacobian.h"

namespace ghostboard {

ViewProjector::ViewProjector(const Camera& camera, int side, const Vector6d& camera_from_rig,
                             const Vector6d& left_from_target)
    : camera_(camera),
      side_(side),
      left_from_target_(PoseFromParameters(left_from_target)),
      target_jacobian_(LeftJacobian(left_from_target.head<3>())) {
  if (side > 0) {
    camera_from_left_ = PoseFromParameters(camera_from_rig);
    relative_jacobian_ = LeftJacobian(camera_from_rig.head<3>());
  }
}

ViewProjector::ViewProjector(const Rig& rig, int side, const Pose& left_from_target)
    : ViewProjector(rig.cameras[side], side, PoseParameters(rig.camera_from_rig[side]),
                    PoseParameters(left_from_target)) {}

PointJacobian ViewProjector::Linearise(const Vector3d& point_on_target) const {
  // d(R(w) p + t) / dw = -[R p]x J(w), with J the left Jacobian. R p is called the lever.
  const Vector3d target_lever = left_from_target_.rotation * point_on_target;
  const Vector3d relative_lever =
      camera_from_left_.rotation * (target_lever + left_from_target_.translation);
  const Projection at =
      ProjectWithJacobian(camera_, relative_lever + camera_from_left_.translation);
  const Eigen::Matrix<double, 2, 3> d_left = at.d_point * camera_from_left_.rotation;

  PointJacobian out;
  out.pixel = at.pixel;
  out.lens_pixel = at.lens_pixel;
  out.d_intrinsics = at.d_intrinsics;
  out.d_point = d_left * left_from_target_.rotation;
  out.d_target_pose.leftCols<3>() = -d_left * Skew(target_lever) * target_jacobian_;
  out.d_target_pose.rightCols<3>() = d_left;
  if (side_ > 0) {
    out.d_relative_pose.leftCols<3>() = -at.d_point * Skew(relative_lever) * relative_jacobian_;
    out.d_relative_pose.rightCols<3>() = at.d_point;
  } else {
    out.d_relative_pose.setZero();
  }
  return out;
}

}  // namespace ghostboard
