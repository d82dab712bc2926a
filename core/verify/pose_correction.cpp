#include "core/verify/pose_correction.h"

#include <Eigen/Eigenvalues>

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {
namespace {

/// `turns` holds the two cameras' rotation vectors, in the left camera's frame as it was.
Pose Turned(const Pose& right_from_left, const Vector6d& turns) {
  const Matrix3d right = right_from_left.rotation * RotationFromVector(turns.tail<3>()).transpose();
  return {right * RotationFromVector(turns.head<3>()),
          right * -right_from_left.Inverse().translation};
}

class TurnFit {
 public:
  TurnFit(const StereoRig& rig, std::span<const PixelPair> matches) : rig_(rig) {
    for (int i = 0; i < Count(matches); i += 1 + Count(matches) / 4000) {
      const std::optional<Vector3d> left = Unproject(rig.cameras[kLeft], matches[i][kLeft]);
      const std::optional<Vector3d> right = Unproject(rig.cameras[kRight], matches[i][kRight]);
      if (left && right) rays_.push_back({*left, *right});
    }
  }

  /// In pixels, and scaled so that their norm is their RMS.
  [[nodiscard]] Eigen::VectorXd Errors(const Vector6d& turns) const {
    const Pose pose = Turned(rig_.right_from_left, turns);
    Eigen::VectorXd errors(Count(rays_));
    for (int i = 0; i < Count(rays_); ++i) {
      errors[i] = pose.translation.cross(pose.rotation * rays_[i][kLeft])
                      .normalized()
                      .dot(rays_[i][kRight]);
    }
    return errors * rig_.cameras[kRight].fy / std::sqrt(Count(rays_));
  }

  [[nodiscard]] Eigen::MatrixXd Slopes(const Vector6d& turns,
                                       const Eigen::MatrixXd& directions) const {
    constexpr double kStepRad = 1e-5;
    Eigen::MatrixXd slopes(Count(rays_), directions.cols());
    for (int i = 0; i < directions.cols(); ++i) {
      const Vector6d step = kStepRad * directions.col(i);
      slopes.col(i) = (Errors(turns + step) - Errors(turns - step)) / (2 * kStepRad);
    }
    return slopes;
  }

  /// The best turns among those that the directions span, under Huber's loss.
  [[nodiscard]] Vector6d Best(const Eigen::MatrixXd& directions) const {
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

 private:
  StereoRig rig_;
  std::vector<Stereo<Vector3d>> rays_;
};

}  // namespace

PoseCorrection CorrectPose(const StereoRig& rig, std::span<const PixelPair> matches) {
  constexpr double kCertainRad = 1e-4;
  constexpr double kLeastErrorPx = 0.01;
  const TurnFit fit(rig, matches);
  const Eigen::MatrixXd slopes = fit.Slopes(Vector6d::Zero(), Matrix6d::Identity());
  // The first direction turns both cameras about the baseline, which changes nothing.
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> modes(slopes.transpose() * slopes);
  const Vector6d unbounded = fit.Best(modes.eigenvectors().rightCols(5));
  const double error_px = std::max(fit.Errors(unbounded).norm(), kLeastErrorPx);

  const Eigen::ArrayXd doubts_rad = error_px / modes.eigenvalues().array().abs().sqrt();
  const Eigen::ArrayXd sizes_rad = (modes.eigenvectors().transpose() * unbounded).array().abs();
  const double bump_rad = (doubts_rad < kCertainRad).select(sizes_rad, 0).matrix().norm();
  std::vector<int> shown;
  for (int mode = 1; mode < 6; ++mode) {
    if (doubts_rad[mode] < std::max({kCertainRad, bump_rad / 5, sizes_rad[mode] / 3}))
      shown.push_back(mode);
  }
  const Vector6d turns = fit.Best(modes.eigenvectors()(Eigen::all, shown));
  const StereoRig corrected{rig.cameras, Turned(rig.right_from_left, turns)};
  const double usual_rad = turns.norm() / std::sqrt(std::max(Count(shown), 1));
  std::vector<StereoRig> within_a_sigma;
  for (int mode = 1; mode < 6; ++mode) {
    const double sigma_rad =
        std::ranges::count(shown, mode) > 0 ? std::min(doubts_rad[mode], usual_rad) : usual_rad;
    within_a_sigma.push_back(
        {rig.cameras,
         Turned(rig.right_from_left, turns + sigma_rad * modes.eigenvectors().col(mode))});
  }
  return {corrected, Degrees(std::max(turns.head<3>().norm(), turns.tail<3>().norm())),
          5 - Count(shown), CheckEpipolar(corrected, matches), std::move(within_a_sigma)};
}

}  // namespace ghostboard
