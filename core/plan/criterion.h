#pragma once

#include <Eigen/Core>

namespace ghostboard {

enum class Criterion {
  /// The squared shape errors of the ordinary and the full model, under the full model's posterior.
  kShape,
  /// The trace of the relative poses' covariance, as in Tan et al.: for a plain fit to an exact
  /// target. It adds rad^2 to mm^2, so in effect it is the translations' alone. For one camera it
  /// is that of the focal lengths and the principal point.
  kTrace,
};

/// The criterion trace(W information^-1), and how far one more pair would lower it.
class WeightedTrace {
 public:
  /// Throws InputError if the information is singular.
  WeightedTrace(const Eigen::MatrixXd& weight, Eigen::MatrixXd information);

  [[nodiscard]] double Value() const { return value_; }
  /// By adding R R^T to the information. With U = L^-1 R, which is thin, and M = L^-1 W L^-T,
  /// Woodbury's identity makes it trace((I + U^T U)^-1 U^T M U).
  [[nodiscard]] double Fall(Eigen::MatrixXd root) const;

 private:
  Eigen::MatrixXd lower_;        ///< L L^T is the information.
  Eigen::MatrixXd weight_root_;  ///< Of L^-1 W L^-T.
  double value_ = 0;
};

}  // namespace ghostboard
