#include "core/solve/rigid_fit.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/geometry/dense.h"
#include "core/geometry/field_of_view.h"
#include "core/solve/bundle_adjustment.h"
#include "core/solve/dot_bias.h"
#include "core/solve/learning.h"
#include "core/solve/outliers.h"
#include "core/solve/symmetry_alignment.h"

namespace ghostboard {
namespace {

/// Before the target's shape and the lens are known, they may yet explain a large residual.
constexpr double kGrossOutlierSigmas = 10;
/// Fewer cannot tell a point's offset from its noise.
constexpr int kFewestPairsToFreePoints = 4;

/// Far looser than any usable target is made: it only settles what the images cannot.
double LooseSizeMm(const Bundle& bundle) {
  constexpr double kOfDiagonal = 0.01;
  return kOfDiagonal * PatternBounds(bundle.shape.Drawing()).diagonal().norm();
}

void Refit(Bundle& bundle, const std::stop_token& stop, double tolerance = 1e-3) {
  Adjust(bundle, {.tolerance = tolerance, .max_iterations = 40, .stop = stop});
  bundle.noise_px = RobustNoisePx(bundle);
}

void KeepOnlyBow(Bundle& bundle) {
  bundle.shape.Smooth(bundle.shape.modes->BowCount());
  bundle.sizes = PlainSizes();
  bundle.sizes[Effect::kBow] = LooseSizeMm(bundle);
}

/// Brown's polynomial, unless the lenses are wide and another model suits them clearly better. The
/// rational model is the wildest beyond the points, so it has to gain more than a field should
/// hold.
void ChooseLensFamily(Bundle& bundle, const std::stop_token& stop) {
  constexpr double kClearlyBetter = 0.9;
  constexpr double kLeastRationalGainPx = 0.07;
  const std::vector<LensModel> lenses = IsWide(bundle.rig)
                                            ? std::vector{LensModel::kBrown5, LensModel::kFisheye}
                                            : std::vector{LensModel::kBrown5};
  // Whether it folds, and its mean squared error.
  using Merit = std::pair<bool, double>;
  const auto fit = [&](LensModel lens, Bundle& family) {
    family = WithLens(bundle, lens);
    Refit(family, stop);
    HoldBackFolds(family, stop);
    return Merit(FoldsInsideImage(family.rig),
                 ReprojectionLoss(family, std::nullopt) / KeptPointCount(family));
  };
  std::vector<Bundle> families(lenses.size(), WithPairs(bundle, {}));
  std::vector<Merit> merits(lenses.size());
  ParallelFor(Count(lenses),
              [&](int index) { merits[index] = fit(lenses[index], families[index]); });
  const int best = merits.back() < Merit(merits[0].first, kClearlyBetter * merits[0].second)
                       ? Count(merits) - 1
                       : 0;
  const Merit to_beat(merits[best].first, merits[best].second - Square(kLeastRationalGainPx));
  if (Bundle rational = WithPairs(bundle, {}); IsWide(bundle.rig) && to_beat > Merit(false, 0) &&
                                               fit(LensModel::kRational, rational) < to_beat)
    families[best] = std::move(rational);
  bundle = std::move(families[best]);
}

}  // namespace

void HoldBackFolds(Bundle& bundle, const std::stop_token& stop) {
  if (bundle.given || !FoldsInsideImage(bundle.rig)) return;
  constexpr double kMostRmsRatio = 1.1;
  constexpr int kMostRounds = 4;
  constexpr double kStiffening = 5;  // Of the terms' priors, in each round.
  const double most_loss = Square(kMostRmsRatio) * ReprojectionLoss(bundle, std::nullopt);
  Bundle stiffer = bundle;
  for (int round = 0; round < kMostRounds; ++round) {
    stiffer.sizes[Effect::kSecondRadial] /= kStiffening;
    stiffer.sizes[Effect::kHigherRadial] /= kStiffening;
    Adjust(stiffer, {.tolerance = 1e-5, .max_iterations = 40, .stop = stop});
    if (ReprojectionLoss(stiffer, std::nullopt) > most_loss) return;
    if (FoldsInsideImage(stiffer.rig)) continue;
    bundle = std::move(stiffer);
    return;
  }
}

void HoldOffsetsIfMany(Bundle& bundle) {
  if (Count(bundle.shape.Nominal()) > kMostFreePoints)
    bundle.sizes[Effect::kMisprint] = bundle.sizes[Effect::kRoughness] = 0;
}

void FitRigidModel(Bundle& bundle, const std::stop_token& stop) {
  CorrectDotBias(bundle);
  RejectOutliers(bundle, kGrossOutlierSigmas);
  KeepOnlyBow(bundle);
  if (bundle.intrinsics == IntrinsicsAre::kEstimated) {
    ChooseLensFamily(bundle, stop);
  } else {
    Refit(bundle, stop);
  }
  AlignSymmetriesByOffsets(bundle);
  if (UsedPairCount(bundle) < kFewestPairsToFreePoints) return;

  // Loose enough for an office print.
  constexpr double kLooseness = 30;
  for (const EffectFacts& facts : kEffects) {
    if (facts.source == Source::kTarget)
      bundle.sizes[facts.effect] = kLooseness * TypicalSize(facts.effect, bundle);
  }
  HoldOffsetsIfMany(bundle);
  // It serves only to show bad pairs.
  Refit(bundle, stop, /*tolerance=*/3e-3);
}

bool FitPlainly(Bundle& bundle, const PlainOptions& options) {
  if (options.lens) bundle = WithLens(std::move(bundle), *options.lens);
  bundle.sizes = PlainSizes();
  if (options.shape == ShapeModel::kFlat) {
    bundle.shape.Smooth(0);
  } else if (options.shape == ShapeModel::kBowed) {
    KeepOnlyBow(bundle);
  } else if (options.sizes) {
    for (const EffectFacts& facts : kEffects) {
      if (facts.source == Source::kTarget)
        bundle.sizes[facts.effect] = (*options.sizes)[facts.effect];
    }
  } else {
    TargetShape& shape = bundle.shape;
    shape.offsets_mm += TransposeTimes(shape.modes->AtPoints(), shape.amplitudes_mm);
    shape.amplitudes_mm.setZero();
    bundle.sizes[Effect::kMisprint] = bundle.sizes[Effect::kRoughness] = LooseSizeMm(bundle);
  }
  Refit(bundle, options.stop);
  CorrectDotBias(bundle);
  return AdjustWithoutOutliers(bundle,
                               {.max_iterations = options.max_iterations, .stop = options.stop});
}

}  // namespace ghostboard
