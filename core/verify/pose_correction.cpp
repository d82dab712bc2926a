#include "core/verify/pose_correction.h"

#include <Eigen/Eigenvalues>

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"
#include "core/verify/turn_fit.h"

namespace ghostboard {

PoseCorrection CorrectPose(const Rig& rig, std::span<const PixelPair> matches) {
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
  const Rig corrected{rig.cameras, Turned(rig.RightFromLeft(), turns)};
  const double usual_rad = turns.norm() / std::sqrt(std::max(Count(shown), 1));
  std::vector<Rig> within_a_sigma;
  for (int mode = 1; mode < 6; ++mode) {
    const double sigma_rad =
        std::ranges::count(shown, mode) > 0 ? std::min(doubts_rad[mode], usual_rad) : usual_rad;
    within_a_sigma.push_back(
        {rig.cameras,
         Turned(rig.RightFromLeft(), turns + sigma_rad * modes.eigenvectors().col(mode))});
  }
  return {corrected, Degrees(std::max(turns.head<3>().norm(), turns.tail<3>().norm())),
          5 - Count(shown), CheckEpipolar(corrected, matches), std::move(within_a_sigma)};
}

}  // namespace ghostboard
