#include "core/geometry/pose.h"

#include <cmath>

#include "core/base/numbers.h"

namespace ghostboard {

Matrix3d RotationFromVector(const Vector3d& rotation_vector) {
  const double angle = rotation_vector.norm();
  if (angle < 1e-12) return Matrix3d::Identity() + Skew(rotation_vector);
  return Eigen::AngleAxisd(angle, rotation_vector / angle).toRotationMatrix();
}

Vector3d RotationVector(const Matrix3d& rotation) {
  const Eigen::AngleAxisd angle_axis(rotation);
  return angle_axis.angle() * angle_axis.axis();
}

Matrix3d RotationFromZyxDeg(const Vector3d& angles_deg) {
  const auto about = [&](int axis) {
    return RotationFromVector(Radians(angles_deg[axis]) * Vector3d::Unit(axis));
  };
  return about(2) * about(1) * about(0);
}

Vector3d ZyxDeg(const Matrix3d& rotation) {
  // c comes first and a from what is left, which also holds for cameras at right angles.
  const double c = std::atan2(rotation(1, 0), rotation(0, 0));
  const Matrix3d rest = RotationFromVector(-c * Vector3d::UnitZ()) * rotation;
  return Degrees(1) *
         Vector3d(std::atan2(-rest(1, 2), rest(1, 1)), std::atan2(-rest(2, 0), rest(0, 0)), c);
}

Matrix3d RotationBetween(const Vector3d& from, const Vector3d& to) {
  const Vector3d axis = from.cross(to);
  const bool parallel = axis.norm() <= 1e-12 * from.norm() * to.norm();
  return RotationFromVector(AngleBetween(from, to) *
                            (parallel ? from.unitOrthogonal() : axis.normalized()));
}

Matrix3d LeftJacobian(const Vector3d& rotation_vector) {
  // J = I + (1 - cos a) / a^2 [w]x + (a - sin a) / a^3 [w]x^2, where a = |w|; near 0, its limit.
  const double angle = rotation_vector.norm();
  const Matrix3d skew = Skew(rotation_vector);
  if (angle < 1e-4) return Matrix3d::Identity() + skew / 2 + skew * skew / 6;
  return Matrix3d::Identity() + (1 - std::cos(angle)) / (angle * angle) * skew +
         (angle - std::sin(angle)) / (angle * angle * angle) * skew * skew;
}

Vector6d PoseParameters(const Pose& pose) {
  Vector6d parameters;
  parameters << RotationVector(pose.rotation), pose.translation;
  return parameters;
}

Pose PoseFromParameters(const Vector6d& parameters) {
  return {RotationFromVector(parameters.head<3>()), parameters.tail<3>()};
}

double AngleBetween(const Vector3d& a, const Vector3d& b) {
  return std::atan2(a.cross(b).norm(), a.dot(b));
}

double RotationAngle(const Matrix3d& a, const Matrix3d& b) {
  return RotationVector(a * b.transpose()).norm();
}

}  // namespace ghostboard
