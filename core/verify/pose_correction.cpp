#include "core/verify/pose_correction.h"

#include <Eigen/Eigenvalues>

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"
#include "core/verify/turn_fit.h"

namespace ghostboard {

PoseCorrection CorrectPose(const Rig& rig, std::span<const PixelPair> matches) {
  constexpr double kCertainRad = 1e-4;
  constexpr double kLeastErrorPx = 0.01;
  constexpr double kBumpInSigmas = 5;
  constexpr double kOwnSizeInSigmas = 3;
  const TurnFit fit(rig, matches);
  const Eigen::MatrixXd slopes = fit.Slopes(Vector6d::Zero(), Matrix6d::Identity());
  // The first direction rotates both cameras about the baseline, which changes nothing.
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> modes(slopes.transpose() * slopes);
  const Vector6d unbounded = fit.Best(modes.eigenvectors().rightCols(5));
  const double error_px = std::max(fit.Errors(unbounded).norm(), kLeastErrorPx);

  // A turn by t along a mode with the eigenvalue e changes the errors by t sqrt(e) px RMS.
  const Eigen::ArrayXd sigmas_rad = error_px / modes.eigenvalues().array().abs().sqrt();
  const Eigen::ArrayXd sizes_rad = (modes.eigenvectors().transpose() * unbounded).array().abs();
  const double bump_rad = (sigmas_rad < kCertainRad).select(sizes_rad, 0).matrix().norm();
  std::vector<int> shown;
  for (int mode = 1; mode < 6; ++mode) {
    if (sigmas_rad[mode] <
        std::max({kCertainRad, bump_rad / kBumpInSigmas, sizes_rad[mode] / kOwnSizeInSigmas}))
      shown.push_back(mode);
  }
  const Vector6d rotations = fit.Best(modes.eigenvectors()(Eigen::all, shown));
  const Rig corrected{rig.cameras, Turned(rig.RightFromLeft(), rotations)};
  const double usual_rad = rotations.norm() / std::sqrt(std::max(Count(shown), 1));
  std::vector<Rig> within_a_sigma;
  for (int mode = 1; mode < 6; ++mode) {
    const double sigma_rad =
        std::ranges::count(shown, mode) > 0 ? std::min(sigmas_rad[mode], usual_rad) : usual_rad;
    within_a_sigma.push_back(
        {rig.cameras,
         Turned(rig.RightFromLeft(), rotations + sigma_rad * modes.eigenvectors().col(mode))});
  }
  return {.rig = corrected,
          .turn_deg = Degrees(std::max(rotations.head<3>().norm(), rotations.tail<3>().norm())),
          .held = 5 - Count(shown),
          .after = CheckEpipolar(corrected, matches),
          .within_a_sigma = std::move(within_a_sigma)};
}

}  // namespace ghostboard
