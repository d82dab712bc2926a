#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>

namespace ghostboard {

using Eigen::Matrix3d;
using Eigen::Vector2d;
using Eigen::Vector3d;
using Vector6d = Eigen::Matrix<double, 6, 1>;
using Matrix6d = Eigen::Matrix<double, 6, 6>;

/// A rigid motion, in mm. Name one `b_from_a`: it takes coordinates in frame a to frame b.
struct Pose {
  Matrix3d rotation = Matrix3d::Identity();
  Vector3d translation = Vector3d::Zero();

  Vector3d operator*(const Vector3d& point) const { return rotation * point + translation; }
  Pose operator*(const Pose& other) const {
    return {rotation * other.rotation, *this * other.translation};
  }
  [[nodiscard]] Pose Inverse() const {
    return {rotation.transpose(), -(rotation.transpose() * translation)};
  }
};

/// The matrix of the cross product: Skew(a) * b = a x b.
inline Matrix3d Skew(const Vector3d& a) {
  Matrix3d skew;
  skew << 0, -a.z(), a.y(), a.z(), 0, -a.x(), -a.y(), a.x(), 0;
  return skew;
}

Matrix3d RotationFromVector(const Vector3d& rotation_vector);
Vector3d RotationVector(const Matrix3d& rotation);
/// Rz(c) Ry(b) Rx(a) from (a, b, c) in degrees, as DIC programs store a rotation.
Matrix3d RotationFromZyxDeg(const Vector3d& angles_deg);
Vector3d ZyxDeg(const Matrix3d& rotation);

/// The rotation by the smallest angle that takes direction `from` to direction `to`.
Matrix3d RotationBetween(const Vector3d& from, const Vector3d& to);

/// The rotation about z that is left once the tilt of z is taken out.
inline double RollRad(const Matrix3d& rotation) {
  return std::atan2(rotation(1, 0) - rotation(0, 1), rotation(0, 0) + rotation(1, 1));
}

/// J such that R(w + dw) = R(J dw) R(w) to first order.
Matrix3d LeftJacobian(const Vector3d& rotation_vector);

/// A pose's parameters: its rotation vector, then its translation.
Vector6d PoseParameters(const Pose& pose);
Pose PoseFromParameters(const Vector6d& parameters);

/// In radians, and accurate for small angles too.
double AngleBetween(const Vector3d& a, const Vector3d& b);
double RotationAngle(const Matrix3d& a, const Matrix3d& b);

}  // namespace ghostboard
