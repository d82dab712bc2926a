#include "core/solve/model_choice.h"

#include <algorithm>

#include "core/base/cancel.h"
#include "core/base/numbers.h"
#include "core/base/parallel.h"
#include "core/geometry/field_of_view.h"
#include "core/solve/bundle_adjustment.h"
#include "core/solve/cross_validation.h"
#include "core/solve/turn_alignment.h"

namespace ghostboard {
namespace {

/// Freeing more points than this makes the covariance too slow to wait for.
constexpr int kMostFreePoints = 1000;

struct Candidate {
  int source = 0;  ///< The bundle that it was derived from.
  Prediction prediction;
};

/// The first candidate that predicts as well as the best.
const Candidate& Simplest(const std::vector<Candidate>& candidates, int point_count) {
  const Candidate& best = *std::ranges::min_element(
      candidates, {}, [](const Candidate& c) { return c.prediction.Total(); });
  return *std::ranges::find_if(candidates, [&](const Candidate& candidate) {
    return &candidate == &best ||
           PredictsAsWell(candidate.prediction, best.prediction, point_count);
  });
}

void Refit(Bundle& bundle, const std::stop_token& stop) {
  Adjust(bundle,
         {.robust_scale_px = std::nullopt, .tolerance = 1e-4, .max_iterations = 40, .stop = stop});
}

bool Folds(const StereoRig& rig) {
  return std::ranges::any_of(
      rig.cameras, [](const Camera& camera) { return FieldOfView(camera).FoldsInsideImage(); });
}

/// A model often folds only beyond the points, where its last terms are free to do anything.
/// Holding them back mends that at no cost to the fit. If it does cost, the bundle stays as it is.
void Unfold(Bundle& bundle, const std::stop_token& stop) {
  Bundle stiffer = bundle;
  for (int round = 0; round < 4 && Folds(stiffer.rig); ++round) {
    stiffer.lens_stiffness *= 5;
    Refit(stiffer, stop);
    if (stiffer.noise_px > 1.1 * bundle.noise_px) return;
  }
  if (!Folds(stiffer.rig)) bundle = std::move(stiffer);
}

/// The largest model of each family that `auto` may choose from. Behind a narrow lens a polynomial
/// is as good as either of the others.
std::vector<LensModel> LensFamilies(const StereoRig& rig) {
  constexpr double kNarrowCorner = 0.4;
  if (std::max(CornerRadius(rig.cameras[kLeft]), CornerRadius(rig.cameras[kRight])) < kNarrowCorner)
    return {LensModel::kBrown5};
  return {LensModel::kBrown5, LensModel::kFisheye, LensModel::kRational};
}

/// Joins groups until all candidates have the same ones.
void MakeComparable(std::vector<Candidate>& candidates) {
  if (candidates.empty()) return;
  const int groups = Count(candidates.back().prediction.squared_errors);
  for (Candidate& candidate : candidates) {
    std::vector<double>& errors = candidate.prediction.squared_errors;
    // Pairs are dealt out to the groups in turn.
    for (int i = groups; i < Count(errors); ++i) errors[i % groups] += errors[i];
    errors.resize(groups);
  }
}

ShapeModel ChooseShape(const Bundle& bundle) {
  std::vector<Candidate> candidates;
  const bool can_free =
      StereoPairCount(bundle) >= 4 && Count(bundle.shape.Nominal()) <= kMostFreePoints;
  std::vector<std::optional<Prediction>> predictions(kShapeModels.size() - (can_free ? 0 : 1));
  // The slowest first.
  ParallelFor(Count(predictions), [&](int job) {
    const int index = Count(predictions) - 1 - job;
    Bundle trial = bundle;
    trial.shape = bundle.shape.As(kShapeModels[index]);
    if (trial.shape.Model() == ShapeModel::kFree) AlignTurnsByFlaws(trial);
    predictions[index] = CrossValidation(trial).Predict(std::nullopt, DistortionFrom::kAllPairs);
  });
  for (int index = 0; index < Count(predictions); ++index) {
    if (predictions[index]) candidates.push_back({index, *predictions[index]});
  }
  MakeComparable(candidates);
  return candidates.empty() ? ShapeModel::kFlat
                            : kShapeModels[Simplest(candidates, ImagePointCount(bundle)).source];
}

/// `families` is in the order of LensFamilies.
Bundle ChooseLens(const std::vector<Bundle>& families) {
  std::vector<std::optional<CrossValidation>> validations(families.size());
  ParallelFor(Count(families), [&](int index) { validations[index].emplace(families[index]); });

  std::vector<Candidate> all;
  std::vector<Candidate> unfolded;
  for (const LensModel lens : kLensModels) {
    const int family = lens == LensModel::kFisheye ? 1 : lens == LensModel::kRational ? 2 : 0;
    if (family >= Count(families)) continue;
    const std::optional<CrossValidation>& validation = validations[family];
    const std::optional<Prediction> prediction =
        validation ? validation->Predict(lens) : std::nullopt;
    if (!prediction) continue;
    all.push_back({family, *prediction});
    if (!Folds(prediction->rig)) unfolded.push_back(all.back());
  }
  if (all.empty()) return WithLens(families[0], LensModel::kRadial2);
  const Candidate& chosen =
      Simplest(unfolded.empty() ? all : unfolded, ImagePointCount(families[0]));
  return WithLens(families[chosen.source], chosen.prediction.rig.cameras[kLeft].lens);
}

}  // namespace

Bundle ChooseModels(Bundle bundle, const ModelOptions& options, const std::stop_token& stop) {
  const bool choose_lens = bundle.intrinsics == IntrinsicsAre::kEstimated && !options.lens;
  const auto refit_all = [&](std::vector<Bundle>& bundles) {
    ParallelFor(Count(bundles), [&](int index) { Refit(bundles[index], stop); });
  };

  // A lens that is too simple passes for a bent target, and a bent target for a lens. So the shape
  // is judged behind the best of the full lens models, and the lens then on the chosen shape.
  bundle.shape =
      bundle.shape.As(options.shape == ShapeModel::kFlat ? ShapeModel::kFlat : ShapeModel::kBowed);
  bundle.lens_stiffness = 1;
  std::vector<Bundle> families;
  if (choose_lens) {
    for (const LensModel lens : LensFamilies(bundle.rig))
      families.push_back(WithLens(bundle, lens));
  } else {
    const bool convert = options.lens && bundle.intrinsics == IntrinsicsAre::kEstimated;
    families.push_back(convert ? WithLens(bundle, *options.lens) : bundle);
  }
  refit_all(families);

  const ShapeModel shape =
      options.shape ? *options.shape
                    : ChooseShape(*std::ranges::min_element(families, {}, &Bundle::noise_px));
  ThrowIfCancelled(stop);
  for (Bundle& family : families) {
    family.shape = family.shape.As(shape);
    if (shape == ShapeModel::kFree) AlignTurnsByFlaws(family);
  }
  if (shape == ShapeModel::kFree && choose_lens) refit_all(families);
  if (choose_lens) ParallelFor(Count(families), [&](int index) { Unfold(families[index], stop); });

  Bundle chosen = choose_lens ? ChooseLens(families) : std::move(families[0]);
  Refit(chosen, stop);
  if (choose_lens) Unfold(chosen, stop);
  return chosen;
}

}  // namespace ghostboard
