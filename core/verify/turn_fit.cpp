#include "core/verify/turn_fit.h"

#include "core/geometry/linear_algebra.h"

namespace ghostboard {

Pose Turned(const Pose& right_from_left, const Vector6d& turns) {
  const Matrix3d right = right_from_left.rotation * RotationFromVector(turns.tail<3>()).transpose();
  return {right * RotationFromVector(turns.head<3>()),
          right * -right_from_left.Inverse().translation};
}

TurnFit::TurnFit(const Rig& rig, std::span<const PixelPair> matches) : rig_(rig) {
  for (int i = 0; i < Count(matches); i += 1 + Count(matches) / 4000) {
    const std::optional<Vector3d> left = Unproject(rig.cameras[kLeft], matches[i][kLeft]);
    const std::optional<Vector3d> right = Unproject(rig.cameras[kRight], matches[i][kRight]);
    if (left && right) rays_.push_back({*left, *right});
  }
}

Eigen::VectorXd TurnFit::Errors(const Vector6d& turns) const {
  const Pose pose = Turned(rig_.RightFromLeft(), turns);
  Eigen::VectorXd errors(Count(rays_));
  for (int i = 0; i < Count(rays_); ++i) {
    errors[i] =
        pose.translation.cross(pose.rotation * rays_[i][kLeft]).normalized().dot(rays_[i][kRight]);
  }
  return errors * rig_.cameras[kRight].fy / std::sqrt(Count(rays_));
}

Eigen::MatrixXd TurnFit::Slopes(const Vector6d& turns, const Eigen::MatrixXd& directions) const {
  constexpr double kStepRad = 1e-5;
  Eigen::MatrixXd slopes(Count(rays_), directions.cols());
  for (int i = 0; i < directions.cols(); ++i) {
    const Vector6d step = kStepRad * directions.col(i);
    slopes.col(i) = (Errors(turns + step) - Errors(turns - step)) / (2 * kStepRad);
  }
  return slopes;
}

Vector6d TurnFit::Best(const Eigen::MatrixXd& directions) const {
  Vector6d turns = Vector6d::Zero();
  for (int iteration = 0; iteration < 12 && directions.cols() > 0; ++iteration) {
    const Eigen::VectorXd errors = Errors(turns);
    const Eigen::ArrayXd sizes = errors.array().abs().max(1e-12);
    const Eigen::VectorXd weights =
        (3 * Median({sizes.begin(), sizes.end()}) / sizes).min(1).sqrt();
    turns -= directions * SolveLeastSquares(weights.asDiagonal() * Slopes(turns, directions),
                                            weights.cwiseProduct(errors));
  }
  return turns;
}

}  // namespace ghostboard
