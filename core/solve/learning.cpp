#include "core/solve/learning.h"

#include <algorithm>
#include <cmath>

#include "core/base/cancel.h"
#include "core/base/parallel.h"
#include "core/geometry/linear_algebra.h"
#include "core/solve/bundle_adjustment.h"
#include "core/solve/normal_equations.h"
#include "core/solve/prior.h"

// With K_j the part of the prior covariance K that effect j adds, d the parameters' deviation from
// their prior mean and Sigma their covariance, the log evidence changes with the log of the
// effect's size by
//
//   q_j - t_j,   q_j = d^T K^-1 K_j K^-1 d,   t_j = trace(K^-1 K_j K^-1 (K - Sigma)):
//
// what the data show of it, less what they were expected to (MacKay, "Bayesian interpolation",
// 1992). Newton's method finds the balance, with the average information of Gilmour, Thompson and
// Cullis (1995) as its curvature, which costs one solve for each effect.

namespace ghostboard {
namespace {

/// Each size s has a prior of its own, s^a / (1 + s^2 / typical^2)^a in its logarithm, with this a.
/// It is worth less than one observation, and keeps a size from resting on zero.
constexpr double kHyperpriorWeight = 0.1;

/// Of Student's t, which the flex and the slip follow from pair to pair.
constexpr double kDegreesOfFreedom = 6;

constexpr int kEffectCount = Count(kEffects);
int IndexOf(Effect effect) { return static_cast<int>(effect); }

/// The linearised problem, solved under the bundle's present sizes.
struct SizeEvidence {
  Eigen::VectorXd step;
  Eigen::VectorXd variances;
  ByEffect shown{};     ///< q
  ByEffect expected{};  ///< t
  Eigen::MatrixXd curvature = Eigen::MatrixXd::Zero(kEffectCount, kEffectCount);
  double noise_px = 0;  ///< That the residuals show.
};

/// Fills in one joint's share. `learnt` is K^-1 (K - Sigma) K^-1, and `pulls` gets K^-1 K_j K^-1 d
/// in column j.
void WeighJoint(const Prior::Joint& joint, const Eigen::MatrixXd& learnt, SizeEvidence& evidence,
                Eigen::MatrixXd& pulls) {
  if (joint.parts.empty()) return;
  const auto& [first, count] = joint.span;
  const Eigen::VectorXd force =
      Times(joint.information, joint.deviation + evidence.step.segment(first, count));
  Eigen::MatrixXd moves = Eigen::MatrixXd::Zero(count, kEffectCount);
  for (const auto& [effect, span, part] : joint.parts) {
    const Eigen::VectorXd move = Times(part, force.segment(span.first, span.count));
    moves.col(IndexOf(effect)).segment(span.first, span.count) += move;
    evidence.shown[effect] += move.dot(force.segment(span.first, span.count));
    evidence.expected[effect] +=
        Inner(learnt.block(span.first, span.first, span.count, span.count), part);
  }
  pulls.middleRows(first, count) = Times(joint.information, moves);
  evidence.curvature += TransposeTimes(moves, pulls.middleRows(first, count));
}

std::optional<SizeEvidence> Weigh(const Bundle& bundle, const BundleLayout& layout,
                                  BlockEquations equations) {
  const Prior prior(bundle, layout);
  prior.AddTo(equations, bundle.noise_px);
  const std::optional<BlockFactor> factor = BlockFactor::Of(equations);
  if (!factor) return std::nullopt;
  const double variance_px = Square(bundle.noise_px);
  const BlockFactor::Inverse inverse = factor->Invert();
  SizeEvidence evidence{.step = factor->Solve(-equations.gradient),
                        .variances = variance_px * inverse.diagonal};

  // The data determine count - trace(Sigma K^-1) parameters, which the noise's estimate allows for.
  double determined = layout.count;
  Eigen::MatrixXd pulls = Eigen::MatrixXd::Zero(layout.count, kEffectCount);
  for (const auto& [index, deviation, variance, effect] : prior.singles) {
    const double of_prior = evidence.variances[index] / variance;
    determined -= of_prior;
    if (!effect) continue;
    const double after = deviation + evidence.step[index];
    pulls(index, IndexOf(*effect)) = after / variance;
    evidence.shown[*effect] += Square(after) / variance;
    evidence.curvature(IndexOf(*effect), IndexOf(*effect)) += Square(after) / variance;
    evidence.expected[*effect] += 1 - of_prior;
  }
  std::vector<Eigen::MatrixXd> learnt(prior.joints.size());
  std::vector<double> undetermined(prior.joints.size());
  ParallelFor(Count(learnt), [&](int index) {
    const Eigen::MatrixXd& information = prior.joints[index].information;
    const Eigen::MatrixXd covariance = variance_px * inverse.Square(prior.joints[index].span);
    undetermined[index] = Inner(covariance, information);
    learnt[index] = information - Times(Times(information, covariance), information);
  });
  for (int index = 0; index < Count(learnt); ++index) {
    determined -= undetermined[index];
    WeighJoint(prior.joints[index], learnt[index], evidence, pulls);
  }
  evidence.curvature -= variance_px * TransposeTimes(pulls, factor->Solve(pulls));

  const double squared_px = equations.value + equations.gradient.dot(evidence.step) -
                            variance_px * prior.Cost(evidence.step);
  evidence.noise_px =
      std::sqrt(std::max(squared_px, 0.0) / std::max(2 * KeptPointCount(bundle) - determined, 1.0));
  return evidence;
}

/// Changes the logarithms of the sizes' squares, each within a bound that narrows when it swings.
class SizeSteps {
 public:
  /// Returns the largest step, in standard errors of its size.
  double Take(const SizeEvidence& evidence, Bundle& bundle) {
    Eigen::MatrixXd curvature = evidence.curvature;
    Eigen::VectorXd slope = Eigen::VectorXd::Zero(kEffectCount);
    for (const EffectFacts& facts : kEffects) {
      const Effect effect = facts.effect;
      const double ratio = Square(bundle.sizes[effect] / TypicalSize(effect, bundle));
      const double shown = evidence.shown[effect] + kHyperpriorWeight;
      const double expected =
          std::max(evidence.expected[effect], 0.0) + 2 * kHyperpriorWeight * ratio / (1 + ratio);
      curvature(IndexOf(effect), IndexOf(effect)) += kHyperpriorWeight;
      // As a logarithm, one step is exact where the data are strong and where they are silent.
      if (ratio > 0) slope[IndexOf(effect)] = shown * std::log(shown / expected);
    }
    const Eigen::VectorXd newton =
        SolvePositiveDefinite(curvature, slope).value_or(slope.cwiseQuotient(curvature.diagonal()));
    double largest = 0;
    for (const EffectFacts& facts : kEffects) {
      const int index = IndexOf(facts.effect);
      if (newton[index] * last_[index] < 0)
        bounds_[index] = std::max(kNarrowing * std::abs(last_[index]), kNarrowest);
      last_[index] = std::clamp(newton[index], -bounds_[index], bounds_[index]);
      if (const double size = bundle.sizes[facts.effect]; size > 0 && facts.most_of_image > 0) {
        const double most_px = facts.most_of_image * bundle.rig.cameras[kLeft].size.Longest();
        last_[index] = std::min(last_[index], 2 * std::log(most_px / size));
      }
      bundle.sizes[facts.effect] *= std::exp(last_[index] / 2);
      largest = std::max(largest, std::abs(last_[index]) * std::sqrt(curvature(index, index) / 2));
    }
    return largest;
  }

 private:
  static constexpr double kWidest = 4;
  static constexpr double kNarrowest = 0.3;
  static constexpr double kNarrowing = 0.6;  ///< Of the step that overshot.

  Eigen::VectorXd bounds_ = Eigen::VectorXd::Constant(kEffectCount, kWidest);
  Eigen::VectorXd last_ = Eigen::VectorXd::Zero(kEffectCount);
};

/// The expectation step for Student's t with nu degrees of freedom. For a pair's n amplitudes a,
///
///   scale^2 = (nu + E[|a|^2] / size^2) / (nu + n).
void ScalePairs(const SizeEvidence& evidence, const BundleLayout& layout, Bundle& bundle) {
  for (int index = 0; index < Count(bundle.pairs); ++index) {
    PosedPair& pair = bundle.pairs[index];
    // The sum of expected squares, and their number.
    const auto squares = [&](Span own, const Eigen::VectorXd& values) {
      const auto [first, count] = own.After(layout.Pair(index).first);
      return Vector2d((values.head(count) + evidence.step.segment(first, count)).squaredNorm() +
                          evidence.variances.segment(first, count).sum(),
                      count);
    };
    const auto scale = [&](const Vector2d& sum, Effect effect) {
      return sum[1] == 0 ? 1
                         : std::sqrt((kDegreesOfFreedom + sum[0] / Square(bundle.sizes[effect])) /
                                     (kDegreesOfFreedom + sum[1]));
    };
    pair.flex_scale = scale(squares(layout.flex, pair.flex_mm), Effect::kFlex);
    Vector2d of_slips = Vector2d::Zero();
    for (const int side : bundle.rig.Sides())
      of_slips += squares(layout.slips[side], pair.slip_mm.col(side));
    pair.slip_scale = scale(of_slips, Effect::kSlip);
  }
}

}  // namespace

double TypicalSize(Effect effect, const Bundle& bundle) {
  // Given lenses are believed until the pairs show otherwise.
  constexpr double kOfGivenLenses = 0.05;
  const EffectFacts& facts = FactsOf(effect);
  if (facts.source == Source::kLens) return facts.typical * (bundle.given ? kOfGivenLenses : 1);
  return facts.typical * PatternBounds(bundle.shape.Drawing()).diagonal().norm();
}

ByEffect LearnSizes(Bundle& bundle, double settled_sigmas, const std::stop_token& stop) {
  constexpr int kMostIterations = 12;
  constexpr double kSettledNoise = 0.02;
  const BundleLayout layout(bundle);
  const BlockEquations equations = Linearise(bundle, layout);
  SizeSteps steps;
  std::optional<SizeEvidence> last;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    ThrowIfCancelled(stop);
    std::optional<SizeEvidence> evidence = Weigh(bundle, layout, equations);
    if (!evidence) break;
    last = std::move(evidence);
    const double noise_px = std::max(last->noise_px, kLeastNoisePx);
    const double noise_change = std::abs(std::log(noise_px / bundle.noise_px));
    bundle.noise_px = noise_px;
    ScalePairs(*last, layout, bundle);
    const double size_change = steps.Take(*last, bundle);
    if (size_change < settled_sigmas && noise_change < kSettledNoise) break;
  }
  if (!last) return {};

  // Where the problem is far from linear, the step may do harm.
  const Prior prior(bundle, layout);
  Bundle stepped = bundle;
  Apply(last->step, layout, stepped);
  const double gain = prior.Cost(Eigen::VectorXd::Zero(layout.count)) - prior.Cost(last->step);
  if (ReprojectionLoss(stepped, std::nullopt) < equations.value + Square(bundle.noise_px) * gain) {
    bundle = std::move(stepped);
  } else {
    Adjust(bundle, {.tolerance = 1e-2, .max_iterations = 20, .stop = stop});
  }
  return last->expected;
}

}  // namespace ghostboard
