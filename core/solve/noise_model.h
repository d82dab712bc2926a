#pragma once

#include "core/solve/bundle.h"

namespace ghostboard {

/// How the noise of a point depends on how it is seen. The logarithm of its variance is linear in
/// whether the camera is the first, in how obliquely and how small the print appears, and in the
/// defocus: a parabola in the inverse depth.
struct NoiseModel {
  static constexpr int kTraitCount = 5;
  using Traits = Eigen::Matrix<double, kTraitCount, 1>;

  /// Of a point of the target.
  [[nodiscard]] Traits TraitsOf(const Rig& rig, int side, const Pose& left_from_target,
                                const Vector3d& point) const;
  /// The usual noise over that of a point with these traits.
  [[nodiscard]] double Weight(const Traits& traits) const;

  double usual_depth_mm = 1;
  Traits usual = Traits::Zero();
  Traits slopes = Traits::Zero();
};

/// Fits that model to the residuals, with a factor of its own for each view, and multiplies each
/// point's weight by what the two give. Where the noise is even, the weights stay near 1.
NoiseModel LearnWeights(Bundle& bundle);

}  // namespace ghostboard
