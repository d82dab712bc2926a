#include "core/solve/trade_off.h"

#include <cmath>

namespace ghostboard {
namespace {

// A percent more of each of these errors must buy so many percent of the shape error.
constexpr double kEpipolarPrice = 0.66;
constexpr double kPairsPrice = 0.1;
/// Whatever it buys, the epipolar error stays within this factor of the least that the model can
/// have.
constexpr double kMostEpipolar = 1.6;

double ShapeMm2(const ByMisfit& errors) { return errors[Misfit::kShape] + errors[Misfit::kFrame]; }

/// Each squared error, floor and misfit, as a quadratic in a step of the parameters.
class Quadratics {
 public:
  Quadratics(const ByMisfit& floors, std::span<const Readings> readings) {
    for (int i = 0; i < Count(kMisfits); ++i) {
      terms_[i] = {.curvature = Gram(readings[i].slopes),
                   .gradient = Times(readings[i].slopes, readings[i].values),
                   .value = floors[kMisfits[i]] + readings[i].values.squaredNorm()};
    }
  }

  /// At the least weighted sum.
  [[nodiscard]] ByMisfit ErrorsUnder(const ByMisfit& weights) const {
    // Both are against rounding.
    constexpr double kRidge = 1e-11;
    constexpr double kLeastShareLeft = 1e-14;
    Eigen::MatrixXd curvature = 0 * terms_[0].curvature;
    Eigen::VectorXd gradient = 0 * terms_[0].gradient;
    for (int i = 0; i < Count(kMisfits); ++i) {
      curvature += weights[kMisfits[i]] * terms_[i].curvature;
      gradient += weights[kMisfits[i]] * terms_[i].gradient;
    }
    curvature.diagonal() *= 1 + kRidge;
    const Eigen::VectorXd step = SolvePositiveDefinite(curvature, -gradient).value_or(0 * gradient);
    ByMisfit errors;
    for (int i = 0; i < Count(kMisfits); ++i) {
      const Term& term = terms_[i];
      errors[kMisfits[i]] =
          std::max(term.value + Inner(step, 2 * term.gradient + Times(term.curvature, step)),
                   kLeastShareLeft * term.value);
    }
    return errors;
  }

 private:
  struct Term {
    Eigen::MatrixXd curvature;
    Eigen::VectorXd gradient;
    double value = 0;
  };
  std::array<Term, kMisfits.size()> terms_;
};

struct Prices {
  double epipolar = 0;
  double pairs = 0;
};

ByMisfit WeightsAt(const ByMisfit& errors, const Prices& prices) {
  ByMisfit weights;
  weights[Misfit::kShape] = weights[Misfit::kFrame] = 1;
  weights[Misfit::kEpipolar] = prices.epipolar * ShapeMm2(errors) / errors[Misfit::kEpipolar];
  weights[Misfit::kPairs] = prices.pairs * ShapeMm2(errors) / errors[Misfit::kPairs];
  return weights;
}

}  // namespace

ByMisfit TradeOffWeights(const ByMisfit& floors, std::span<const Readings> readings) {
  constexpr Prices kStrict{.epipolar = 30, .pairs = 0.3};
  constexpr int kRounds = 8;
  const Quadratics quadratics(floors, readings);
  // The cost's logarithm is concave in each squared error, so each round lowers it.
  const auto settled = [&](ByMisfit errors, const Prices& price) {
    for (int round = 0; round < kRounds; ++round)
      errors = quadratics.ErrorsUnder(WeightsAt(errors, price));
    return errors;
  };
  const ByMisfit strict = settled(floors, kStrict);
  // Where the full model's own error prevails, a gain lies where that model is itself a guess.
  // So prices rise as the misfit's share of the squared error falls through this range.
  constexpr Interval kShare{0.15, 0.7};
  const double rise = kShare.max / std::clamp(1 - floors[Misfit::kShape] / ShapeMm2(strict),
                                              kShare.min, kShare.max);
  const Prices price{.epipolar = rise * kEpipolarPrice, .pairs = rise * kPairsPrice};
  ByMisfit weights = WeightsAt(settled(strict, price), price);
  const auto within_bound = [&] {
    return quadratics.ErrorsUnder(weights)[Misfit::kEpipolar] <=
           Square(kMostEpipolar) * strict[Misfit::kEpipolar];
  };
  if (within_bound()) return weights;

  // Bisects for the least epipolar weight that keeps within the bound.
  Interval logarithm{std::log(weights[Misfit::kEpipolar]),
                     std::log(WeightsAt(strict, kStrict)[Misfit::kEpipolar])};
  weights = WeightsAt(strict, price);
  for (int halving = 0; halving < kRounds; ++halving) {
    weights[Misfit::kEpipolar] = std::exp(logarithm.At(0.5));
    (within_bound() ? logarithm.max : logarithm.min) = logarithm.At(0.5);
  }
  weights[Misfit::kEpipolar] = std::exp(logarithm.max);
  return weights;
}

double TradeOffCost(const ByMisfit& floors, const ByMisfit& misfits) {
  const auto raised = [&](Misfit misfit, double price) {
    return std::pow(1 + misfits[misfit] / floors[misfit], price / 2);
  };
  return std::sqrt(ShapeMm2(floors) + ShapeMm2(misfits)) *
         raised(Misfit::kEpipolar, kEpipolarPrice) * raised(Misfit::kPairs, kPairsPrice);
}

}  // namespace ghostboard
