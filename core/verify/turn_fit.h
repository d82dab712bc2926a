#pragma once

#include "core/verify/epipolar_check.h"

namespace ghostboard {

/// Turns each camera about its own centre. `rotations` holds the two cameras' rotation vectors, in
/// the left camera's frame as it was.
Pose Turned(const Pose& right_from_left, const Vector6d& rotations);

/// The epipolar error of some matches, as the cameras turn.
class TurnFit {
 public:
  TurnFit(const Rig& rig, std::span<const PixelPair> matches);

  /// In pixels, and scaled so that their norm is their RMS.
  [[nodiscard]] Eigen::VectorXd Errors(const Vector6d& rotations) const;
  [[nodiscard]] Eigen::MatrixXd Slopes(const Vector6d& rotations,
                                       const Eigen::MatrixXd& directions) const;
  /// The best rotations among those that the directions span, under Huber's loss. Its threshold
  /// follows the errors, so no fixed cost could judge a step: this is reweighted Gauss-Newton, and
  /// not LevenbergMarquardt.
  [[nodiscard]] Vector6d Best(const Eigen::MatrixXd& directions) const;

 private:
  Rig rig_;
  std::vector<Stereo<Vector3d>> rays_;
};

}  // namespace ghostboard
