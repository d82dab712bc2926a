#include "core/solve/full_model.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/correction_field.h"
#include "core/solve/dot_bias.h"
#include "core/solve/learning.h"
#include "core/solve/outliers.h"
#include "core/solve/prior.h"
#include "core/solve/rigid_fit.h"
#include "core/solve/smooth_noise.h"

namespace ghostboard {
namespace {

/// Of the effects whose parameters are independent: how many each has, and their RMS as a size.
struct Estimates {
  ByEffect counts;
  ByEffect sizes;
};

Estimates EstimatesOf(const Bundle& bundle) {
  Estimates estimates;
  for (const Prior::Single& single : Prior(bundle, BundleLayout(bundle)).singles) {
    if (!single.effect) continue;
    ++estimates.counts[*single.effect];
    estimates.sizes[*single.effect] += Square(single.deviation) / single.variance;
  }
  for (const EffectFacts& facts : kEffects) {
    const Effect effect = facts.effect;
    estimates.sizes[effect] =
        bundle.sizes[effect] *
        std::sqrt(estimates.sizes[effect] / std::max(estimates.counts[effect], 1.0));
  }
  return estimates;
}

/// Gives the bundle every effect. One that is too small at the start would pass for noise.
void AddEveryEffect(Bundle& bundle) {
  if (bundle.given && bundle.given->covariance.size() > 0) {
    bundle.rig.cameras = bundle.given->cameras;
    bundle.intrinsics = IntrinsicsAre::kEstimated;
  }
  for (const EffectFacts& facts : kEffects)
    bundle.sizes[facts.effect] = TypicalSize(facts.effect, bundle);
  HoldOffsetsIfMany(bundle);
  const Estimates estimates = EstimatesOf(bundle);
  for (const EffectFacts& facts : kEffects)
    bundle.sizes[facts.effect] =
        std::max(bundle.sizes[facts.effect], estimates.sizes[facts.effect]);
  for (Camera& camera : bundle.rig.cameras) {
    if (camera.field.size() == 0) camera.field.setZero(kFieldTerms, 2);
  }
}

/// If the data determine the share s of an effect's n parameters, its variance is s / (1 - s) times
/// theirs. Noise alone would give that ratio a standard deviation of sqrt(2 / n).
ShapeModel ShapeThatShows(const Bundle& bundle, const ByEffect& determined) {
  constexpr double kClearSigmas = 6;
  const ByEffect counts = EstimatesOf(bundle).counts;
  ShapeModel shape = ShapeModel::kFlat;
  for (const EffectFacts& facts : kEffects) {
    const double count = counts[facts.effect];
    if (facts.source != Source::kTarget || count == 0) continue;
    const double share = determined[facts.effect] / count;
    if (share < (1 - share) * kClearSigmas * std::sqrt(2 / count)) continue;
    if (facts.effect != Effect::kBow) return ShapeModel::kFree;
    shape = ShapeModel::kBowed;
  }
  return shape;
}

}  // namespace

FullFit FitFullModel(Bundle bundle, int max_iterations, const std::stop_token& stop) {
  // With fewer, the fit absorbs so much of the noise that the residuals say little of it.
  constexpr int kFewestPairsToWeigh = 3;
  // The weights and the outliers need the sizes only roughly.
  constexpr double kRoughlySettledSigmas = 3;
  constexpr double kSettledSigmas = 0.4;
  // The cost of n points is about 2 n variances, of which this share is 0.1: about (1 / 3)^2.
  const double within_a_third_of_a_sigma = 0.05 / KeptPointCount(bundle);
  AddEveryEffect(bundle);
  if (bundle.given) Adjust(bundle, {.tolerance = 1e-2, .stop = stop});
  LearnSizes(bundle, kRoughlySettledSigmas, stop);

  CorrectDotBias(bundle);
  RejectOutliers(bundle, kOutlierSigmas);
  NoiseModel noise;
  if (Count(bundle.pairs) >= kFewestPairsToWeigh) {
    noise = LearnWeights(bundle);
    RejectOutliers(bundle, kOutlierSigmas);
  }
  const ShapeModel shape = ShapeThatShows(bundle, LearnSizes(bundle, kSettledSigmas, stop));
  bundle.noise_px = std::max(bundle.noise_px, SmoothNoisePx(bundle));
  const bool converged = AdjustWithoutOutliers(
      bundle,
      {.tolerance = within_a_third_of_a_sigma, .max_iterations = max_iterations, .stop = stop});
  HoldBackFolds(bundle, stop);
  return {.model = {.bundle = std::move(bundle), .noise = noise},
          .shape = shape,
          .converged = converged};
}

}  // namespace ghostboard
