#pragma once

#include "core/solve/prior.h"

namespace ghostboard {

/// How well a fitted bundle's pairs and priors together determine its parameters, to first order.
/// The target's overall scale is that of its drawing by definition, and has no share in it.
class Posterior {
 public:
  /// Throws InputError if they do not determine them.
  explicit Posterior(const Bundle& bundle);

  [[nodiscard]] const RigLayout& InRig() const { return layout_.in_rig; }
  [[nodiscard]] const Eigen::MatrixXd& RigCovariance() const { return rig_covariance_; }

  /// Of the rig's parameters and then of the target's first modes, which take in the smooth part of
  /// the points' own offsets.
  [[nodiscard]] Eigen::MatrixXd CovarianceWithModes(const TargetModes& modes, int count) const;

  /// Splits trace(W Sigma) by the source of the error, for a weight W on the rig's parameters.
  ///
  /// The error is Sigma (J^T n / noise^2 - K^-1 d), with n the noise and d the true deviations from
  /// the prior's mean. Those are independent, so the variances add up exactly.
  [[nodiscard]] BySource Split(const Eigen::MatrixXd& weight) const;

 private:
  /// Sigma b
  [[nodiscard]] Eigen::MatrixXd CovarianceTimes(const Eigen::MatrixXd& b) const;

  BundleLayout layout_;
  Prior prior_;
  double variance_px_;
  Source of_lenses_;
  BlockFactor factor_;
  Eigen::VectorXd scale_share_;  ///< Fixing the scale takes its outer product from the covariance.
  Eigen::MatrixXd rig_covariance_;
};

}  // namespace ghostboard
