#include "core/plan/criterion.h"

#include <algorithm>

#include "core/geometry/dense.h"
#include "core/solve/bundle.h"

namespace ghostboard {

WeightedTrace::WeightedTrace(const Eigen::MatrixXd& weight, Eigen::MatrixXd information)
    : lower_(std::move(information)) {
  constexpr double kLoss = 0.01;
  if (!FactoriseInPlace(lower_)) RejectUndetermined();
  Eigen::MatrixXd whitened = weight;
  SolveLower(lower_, whitened);
  whitened = whitened.transpose().eval();
  SolveLower(lower_, whitened);
  weight_root_ = ThinRoot(whitened, kLoss);
  // The weight can be indefinite. Its root then holds more than its trace,
  // and a pose must not seem to remove more than there is.
  value_ = std::max(whitened.trace(), weight_root_.squaredNorm());
}

double WeightedTrace::Fall(Eigen::MatrixXd root) const {
  SolveLower(lower_, root);
  Eigen::MatrixXd innovation = Eigen::MatrixXd::Identity(root.cols(), root.cols());
  AddGram(root.transpose(), 1, innovation);
  if (!FactoriseInPlace(innovation)) return 0;
  Eigen::MatrixXd gains = TransposeTimes(root, weight_root_);
  SolveLower(innovation, gains);
  return gains.squaredNorm();
}

}  // namespace ghostboard
