#include "core/solve/posterior.h"

#include <cmath>

#include "core/geometry/dense.h"
#include "core/solve/normal_equations.h"

namespace ghostboard {
namespace {

BlockFactor Factorise(const Bundle& bundle, const BundleLayout& layout, const Prior& prior) {
  BlockEquations equations = Linearise(bundle, layout);
  prior.AddTo(equations, bundle.noise_px);
  std::optional<BlockFactor> factor = BlockFactor::Of(equations);
  // Exact points of a degenerate set leave the priors too weak for the arithmetic.
  constexpr double kLeastDamping = 1e-13;
  if (!factor) factor = BlockFactor::Of(equations, kLeastDamping);
  if (!factor) RejectUndetermined();
  return std::move(*factor);
}

/// A thin R such that R R^T serves for the weight W in trace(W Sigma), but for a hundredth of it.
Eigen::MatrixXd WeightRoot(const Eigen::MatrixXd& weight, Eigen::MatrixXd covariance) {
  constexpr double kLoss = 0.01;
  constexpr double kRidge = 1e-12;  // Against rounding.
  // With Sigma = L L^T, the rows of L^T W L share one unit.
  covariance.diagonal() *= 1 + kRidge;
  if (!FactoriseInPlace(covariance)) RejectUndetermined();
  Eigen::MatrixXd root = ThinRoot(TransposeTimes(covariance, Times(weight, covariance)), kLoss);
  SolveLowerTransposed(covariance, root);
  return root;
}

}  // namespace

Posterior::Posterior(const Bundle& bundle)
    : layout_(bundle),
      prior_(bundle, layout_, PriorFor::kUncertainty),
      variance_px_(Square(bundle.noise_px)),
      of_lenses_(bundle.given ? Source::kGivenIntrinsics : Source::kLens),
      factor_(Factorise(bundle, layout_, prior_)),
      scale_share_(Eigen::VectorXd::Zero(layout_.count)) {
  if (layout_.offsets.count > 0) {
    // The modes cannot grow the target, but the offsets can. Conditioning on g^T x = 0, for the
    // growth g, leaves Sigma - Sigma g g^T Sigma / (g^T Sigma g).
    Eigen::VectorXd growth = Eigen::VectorXd::Zero(layout_.count);
    const TargetModes& modes = *bundle.shape.modes;
    for (int id = 0; id < Count(modes.Nominal()); ++id)
      growth.segment<3>(layout_.Offset(id).first) = modes.Nominal()[id] - modes.Centre();
    const Eigen::VectorXd with_growth = CovarianceTimes(growth);
    scale_share_ = with_growth / std::sqrt(growth.dot(with_growth));
  }
  const auto [first, count] = layout_.rig;
  rig_covariance_ =
      variance_px_ * factor_.InverseOfLast(layout_.count - first).topLeftCorner(count, count) -
      Gram(scale_share_.segment(first, count));
}

Eigen::MatrixXd Posterior::CovarianceTimes(const Eigen::MatrixXd& b) const {
  return variance_px_ * factor_.Solve(b) - Times(scale_share_, TransposeTimes(scale_share_, b));
}

Eigen::MatrixXd Posterior::CovarianceWithModes(const TargetModes& modes, int count) const {
  Eigen::MatrixXd amplitudes = Eigen::MatrixXd::Zero(layout_.count, count);
  amplitudes.middleRows(layout_.modes.first, layout_.modes.count).setIdentity();
  amplitudes.middleRows(layout_.offsets.first, layout_.offsets.count) =
      modes.AtPoints().topLeftCorner(count, layout_.offsets.count).transpose() /
      Count(modes.Nominal());
  const Eigen::MatrixXd with_amplitudes = CovarianceTimes(amplitudes);
  const Eigen::MatrixXd mixed = with_amplitudes.middleRows(layout_.rig.first, layout_.rig.count);
  Eigen::MatrixXd covariance(layout_.rig.count + count, layout_.rig.count + count);
  covariance.topLeftCorner(layout_.rig.count, layout_.rig.count) = rig_covariance_;
  covariance.topRightCorner(layout_.rig.count, count) = mixed;
  covariance.bottomLeftCorner(count, layout_.rig.count) = mixed.transpose();
  covariance.bottomRightCorner(count, count) = TransposeTimes(amplitudes, with_amplitudes);
  return covariance;
}

BySource Posterior::Split(const Eigen::MatrixXd& weight) const {
  // Sigma W Sigma is nearly of low rank, and the columns of its root each cost a solve.
  const Eigen::MatrixXd root = WeightRoot(weight, rig_covariance_);
  Eigen::MatrixXd roots = Eigen::MatrixXd::Zero(layout_.count, root.cols());
  roots.middleRows(layout_.rig.first, layout_.rig.count) = root;
  const Eigen::MatrixXd response = CovarianceTimes(roots);

  BySource variances;
  for (const auto& [index, deviation, variance, effect] : prior_.singles)
    variances[effect ? FactsOf(*effect).source : Source::kLens] +=
        response.row(index).squaredNorm() / variance;
  for (const Prior::Joint& joint : prior_.joints) {
    const Eigen::MatrixXd rows = response.middleRows(joint.span.first, joint.span.count);
    variances[of_lenses_] += Inner(rows, Times(joint.information, rows));
  }
  const double covered = Inner(roots, response);
  double of_priors = 0;
  for (const double variance : variances.values) of_priors += variance;
  variances[Source::kNoise] = std::max(covered - of_priors, 0.0);
  const double total = Inner(weight, rig_covariance_);
  for (double& variance : variances.values)
    variance *= total / std::max({covered, of_priors, std::numeric_limits<double>::min()});
  return variances;
}

}  // namespace ghostboard
