#include "core/verify/turn_fit.h"

#include "core/geometry/linear_algebra.h"

namespace ghostboard {

Pose Turned(const Pose& right_from_left, const Vector6d& rotations) {
  const Matrix3d right =
      right_from_left.rotation * RotationFromVector(rotations.tail<3>()).transpose();
  return {right * RotationFromVector(rotations.head<3>()),
          right * -right_from_left.Inverse().translation};
}

TurnFit::TurnFit(const Rig& rig, std::span<const PixelPair> matches) : rig_(rig) {
  constexpr int kMostRays = 4000;
  for (int i = 0; i < Count(matches); i += Stride(Count(matches), kMostRays)) {
    const std::optional<Vector3d> left = Unproject(rig.cameras[kLeft], matches[i][kLeft]);
    const std::optional<Vector3d> right = Unproject(rig.cameras[kRight], matches[i][kRight]);
    if (left && right) rays_.push_back({*left, *right});
  }
}

Eigen::VectorXd TurnFit::Errors(const Vector6d& rotations) const {
  // The sine of the right ray's angle to the epipolar plane, whose normal is t x R left.
  const Pose pose = Turned(rig_.RightFromLeft(), rotations);
  Eigen::VectorXd errors(Count(rays_));
  for (int i = 0; i < Count(rays_); ++i) {
    errors[i] =
        pose.translation.cross(pose.rotation * rays_[i][kLeft]).normalized().dot(rays_[i][kRight]);
  }
  return errors * rig_.cameras[kRight].fy / std::sqrt(Count(rays_));
}

Eigen::MatrixXd TurnFit::Slopes(const Vector6d& rotations,
                                const Eigen::MatrixXd& directions) const {
  constexpr double kStepRad = 1e-5;
  Eigen::MatrixXd slopes(Count(rays_), directions.cols());
  for (int i = 0; i < directions.cols(); ++i) {
    const Vector6d step = kStepRad * directions.col(i);
    slopes.col(i) = (Errors(rotations + step) - Errors(rotations - step)) / (2 * kStepRad);
  }
  return slopes;
}

Vector6d TurnFit::Best(const Eigen::MatrixXd& directions) const {
  constexpr int kIterations = 12;
  constexpr double kHuberMedians = 3;
  Vector6d rotations = Vector6d::Zero();
  for (int iteration = 0; iteration < kIterations && directions.cols() > 0; ++iteration) {
    const Eigen::VectorXd errors = Errors(rotations);
    const Eigen::ArrayXd sizes = errors.array().abs().max(1e-12);
    const Eigen::VectorXd weights =
        (kHuberMedians * Median({sizes.begin(), sizes.end()}) / sizes).min(1).sqrt();
    rotations -=
        directions * SolveLeastSquares(weights.asDiagonal() * Slopes(rotations, directions),
                                       weights.cwiseProduct(errors));
  }
  return rotations;
}

}  // namespace ghostboard
