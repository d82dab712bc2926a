#pragma once

#include "core/geometry/rig.h"

namespace ghostboard {

/// A target point's pixel in one camera, with its exact derivatives. Poses are differentiated by
/// their parameters: rotation vector, then translation.
///
/// A right pixel depends on the target's pose as well as on the relative pose. Equations 6 to 9 of
/// Tan et al. (arXiv 2511.18317) leave that term out, and planning without it is no better than
/// chance.
struct PointJacobian {
  Vector2d pixel;
  Vector2d lens_pixel;  ///< Before the correction field.
  Eigen::Matrix<double, 2, 6> d_target_pose;
  Eigen::Matrix<double, 2, 6> d_relative_pose;  ///< Zero in camera 0.
  Eigen::Matrix<double, 2, kIntrinsicCount> d_intrinsics;
  Eigen::Matrix<double, 2, 3> d_point;  ///< By the point's position on the target.
};

/// One camera looking at the target in one pose. Holds what all of the view's points share.
class ViewProjector {
 public:
  /// `camera_from_rig` is not read for camera 0.
  ViewProjector(const Camera& camera, int side, const Vector6d& camera_from_rig,
                const Vector6d& left_from_target);
  ViewProjector(const Rig& rig, int side, const Pose& left_from_target);

  [[nodiscard]] Vector3d InCamera(const Vector3d& point_on_target) const {
    return camera_from_left_ * (left_from_target_ * point_on_target);
  }
  [[nodiscard]] Vector2d Pixel(const Vector3d& point_on_target) const {
    return Project(camera_, InCamera(point_on_target));
  }
  [[nodiscard]] PointJacobian Linearise(const Vector3d& point_on_target) const;

 private:
  Camera camera_;
  int side_;
  Pose left_from_target_;
  Matrix3d target_jacobian_;  ///< LeftJacobian of the target's rotation.
  Pose camera_from_left_;
  Matrix3d relative_jacobian_ = Matrix3d::Identity();
};

}  // namespace ghostboard
