#include "core/solve/assessment.h"

#include <cmath>

#include "core/base/parallel.h"
#include "core/geometry/dense.h"
#include "core/solve/bundle_adjustment.h"
#include "core/solve/volume_fit.h"

namespace ghostboard {
namespace {

double Micrometres(double variance_mm2) { return 1000 * std::sqrt(std::max(variance_mm2, 0.0)); }

/// The parts of a mean squared shape error, in mm^2.
struct SquaredShapeError {
  double own = 0;     ///< The full model's: trace(W Sigma).
  double bump = 0;    ///< That of any correction of a bump.
  double misfit = 0;  ///< The ordinary rig's squared distance from the full model.

  [[nodiscard]] double CorrectedUm() const { return Micrometres(own + bump); }
  [[nodiscard]] double OrdinaryUm() const { return Micrometres(own + bump + misfit); }
};

/// The gauge is that of the full model, and `ordinary` is as it was at the pairs.
SquaredShapeError SquaredShapeErrorOf(const Calibration& calibration, const ShapeGauge& gauge,
                                      const Rig& ordinary, double own_mm2) {
  return {.own = own_mm2,
          .bump = Square(calibration.budget_um[Source::kBump] / 1000),
          .misfit =
              gauge.Of(ordinary, RigLayout(ordinary, IntrinsicsAre::kFixed)).values.squaredNorm()};
}

/// A file from before the full model holds a plain fit, which is a start for it.
void FitModelToPoints(Calibration& calibration) {
  Bundle bundle = *calibration.reported;
  bundle.rig = calibration.rig;
  if (calibration.intrinsics == IntrinsicsAre::kFixed) {
    bundle.given = std::make_shared<const LensBelief>(LensBelief{calibration.rig.cameras});
  }
  // A correction of a bump has turned the cameras away from the pairs.
  Bundle at_pairs = bundle;
  at_pairs.intrinsics = IntrinsicsAre::kFixed;
  if (FindingIn(calibration, FindingCode::kPoseCorrected) != nullptr) Adjust(at_pairs, {});
  bundle.rig = at_pairs.rig;
  bundle.pairs = std::move(at_pairs.pairs);
  const Pose now_from_then = calibration.rig.RightFromLeft() * bundle.rig.RightFromLeft().Inverse();

  if (!bundle.given) {
    for (Camera& camera : bundle.rig.cameras) {
      if (Includes(LensModel::kBrown5, camera.lens)) camera.lens = LensModel::kBrown5;
    }
  }
  calibration.model = std::make_shared<const FullModel>(
      FitFullModel(std::move(bundle), AdjustOptions().max_iterations, {}).model);
  calibration.corrected = calibration.model->bundle.rig;
  calibration.corrected.RightFromLeft() = now_from_then * calibration.corrected.RightFromLeft();
}

std::shared_ptr<const Posterior> PosteriorOf(Calibration& calibration) {
  if (calibration.assessment) return calibration.assessment->posterior;
  if (!calibration.model) FitModelToPoints(calibration);
  return std::make_shared<const Posterior>(calibration.model->bundle);
}

/// How the camera has been corrected for a bump since the pairs were taken.
Pose BumpOf(const Calibration& calibration, int side) {
  return calibration.corrected.camera_from_rig[side] *
         calibration.model->bundle.rig.camera_from_rig[side].Inverse();
}

/// trace(W Sigma) by its sources. A pair's flex and slip cost most by what they keep it from
/// telling, so their share is all that would be gained without them.
BySource Variances(Bundle bundle, const Eigen::MatrixXd& weight, double whole_mm2) {
  bundle.sizes[Effect::kFlex] = bundle.sizes[Effect::kSlip] = 0;
  const Posterior steady(bundle);
  BySource variances = steady.Split(weight);
  variances[Source::kPairs] = whole_mm2 - Inner(weight, steady.RigCovariance());
  return variances;
}

/// By what factor the variance of a plain fit changes with these pairs instead of its own.
double PlainVarianceRatio(const Calibration& calibration, const std::vector<PosedPair>& pairs) {
  Bundle plain = calibration.model->bundle;
  plain.rig = RigAtPairs(calibration);
  plain.intrinsics = calibration.intrinsics;
  plain.given.reset();
  for (const EffectFacts& facts : kEffects) {
    if (facts.source != Source::kTarget || calibration.shape == ShapeModel::kFlat)
      plain.sizes[facts.effect] = PlainSizes()[facts.effect];
  }
  const Posterior before(plain);
  const Eigen::MatrixXd weight =
      Gram(ShapeGauge(plain.rig, calibration.volume).Of(plain.rig, before.InRig()).slopes);
  plain.pairs = pairs;
  return Inner(weight, Posterior(plain).RigCovariance()) / Inner(weight, before.RigCovariance());
}

enum class Cameras { kRefitted, kKept };

void Assess(Calibration& calibration, const Volume& volume, Cameras cameras) {
  Assessment assessment{.posterior = PosteriorOf(calibration)};
  const Posterior& posterior = *assessment.posterior;
  const Eigen::MatrixXd& covariance = posterior.RigCovariance();
  const Bundle& full = calibration.model->bundle;
  const ShapeGauge gauge(full.rig, volume);
  const Readings of_full = gauge.Of(full.rig, posterior.InRig());
  assessment.weight = Gram(of_full.slopes);
  const double own_mm2 = Inner(assessment.weight, covariance);

  const VolumeFit fit(gauge, full, std::sqrt(own_mm2));
  const bool refit = cameras == Cameras::kRefitted && !calibration.least_squares;
  Rig ordinary = RigAtPairs(calibration);
  VolumeFit::Result fitted;
  Eigen::MatrixXd response;
  BySource variances;
  ParallelFor(2, [&](int job) {
    if (job == 1) {
      variances = Variances(full, assessment.weight, own_mm2);
      return;
    }
    fitted = refit && calibration.intrinsics == IntrinsicsAre::kEstimated
                 ? fit.Best()
                 : fit.Fit(ordinary, calibration.intrinsics);
    response = fit.Response(fitted, posterior.InRig(), of_full);
  });
  const Rig& best = fitted.rig;
  if (refit) ordinary = best;

  // What the ordinary model cannot follow is S_full - G^T S_ordinary, with G its response.
  const RigLayout layout(best, calibration.intrinsics);
  const Readings of_best = gauge.Of(best, layout);
  const Eigen::MatrixXd followed =
      TransposeTimes(response, TimesTranspose(of_best.slopes, of_full.slopes));
  assessment.ordinary_weight = followed + followed.transpose() -
                               TransposeTimes(response, Times(Gram(of_best.slopes), response));

  const SquaredShapeError error = SquaredShapeErrorOf(calibration, gauge, ordinary, own_mm2);
  variances[Source::kBump] = error.bump;
  const double of_shape_mm2 =
      calibration.shape_too_simple ? std::max(error.misfit - of_best.values.squaredNorm(), 0.0) : 0;
  variances[Source::kTarget] += of_shape_mm2;
  variances[full.given ? Source::kGivenIntrinsics : Source::kLens] += error.misfit - of_shape_mm2;
  for (const SourceFacts& facts : kSources)
    calibration.budget_um[facts.source] = Micrometres(variances[facts.source]);
  calibration.volume = volume;
  calibration.corrected_shape_error_um = error.CorrectedUm();
  calibration.shape_error_um = error.OrdinaryUm();
  calibration.model_limit_um = Micrometres(of_best.values.squaredNorm() + own_mm2 -
                                           Inner(assessment.ordinary_weight, covariance));
  if (refit) {
    for (const int side : ordinary.Sides())
      ordinary.camera_from_rig[side] = BumpOf(calibration, side) * ordinary.camera_from_rig[side];
    calibration.rig = std::move(ordinary);
    SetCovariance(TimesTranspose(Times(response, covariance), response), calibration);
  }
  calibration.assessment = std::make_shared<const Assessment>(std::move(assessment));
}

}  // namespace

Rig RigAtPairs(const Calibration& calibration) {
  Rig rig = calibration.rig;
  for (const int side : rig.Sides())
    rig.camera_from_rig[side] = BumpOf(calibration, side).Inverse() * rig.camera_from_rig[side];
  return rig;
}

void SetVolume(Calibration& calibration, const Volume& volume) {
  Assess(calibration, volume, Cameras::kRefitted);
}

Calibration JudgedIn(Calibration calibration, const Volume& volume) {
  Assess(calibration, volume, Cameras::kKept);
  return calibration;
}

double ShapeErrorInUm(const Calibration& calibration, const Volume& volume) {
  const Posterior& posterior = *calibration.assessment->posterior;
  const Rig& full = calibration.model->bundle.rig;
  const ShapeGauge gauge(full, volume);
  const double own_mm2 =
      Inner(Gram(gauge.Of(full, posterior.InRig()).slopes), posterior.RigCovariance());
  return SquaredShapeErrorOf(calibration, gauge, RigAtPairs(calibration), own_mm2).OrdinaryUm();
}

Calibration Assessed(Calibration calibration) {
  if (calibration.assessment) return calibration;
  Calibration judged = JudgedIn(calibration, calibration.volume);
  if (!calibration.model) return judged;
  // The file's own figures stand: they differ only by its rounding.
  calibration.assessment = std::move(judged.assessment);
  return calibration;
}

void ExpectPairs(Calibration& calibration, std::vector<PosedPair> pairs) {
  // A plain fit strays from the full model by a noise of its own, which more pairs lower.
  std::optional<double> plain_um;
  if (calibration.least_squares) {
    const double limit_um2 =
        Square(std::min(calibration.model_limit_um, calibration.shape_error_um));
    plain_um = std::sqrt(limit_um2 + (Square(calibration.shape_error_um) - limit_um2) *
                                         PlainVarianceRatio(calibration, pairs));
  }
  calibration.model = std::make_shared<const FullModel>(
      FullModel{.bundle = WithPairs(calibration.model->bundle, std::move(pairs)),
                .noise = calibration.model->noise});
  Assessment assessment = *calibration.assessment;
  assessment.posterior = std::make_shared<const Posterior>(calibration.model->bundle);
  const Eigen::MatrixXd change =
      assessment.posterior->RigCovariance() - calibration.assessment->posterior->RigCovariance();
  const auto after = [&](double error_um, const Eigen::MatrixXd& weight) {
    return Micrometres(Square(error_um / 1000) + Inner(weight, change));
  };
  calibration.corrected_shape_error_um =
      after(calibration.corrected_shape_error_um, assessment.weight);
  calibration.shape_error_um =
      std::max(plain_um.value_or(after(calibration.shape_error_um, assessment.ordinary_weight)),
               calibration.corrected_shape_error_um);
  calibration.assessment = std::make_shared<const Assessment>(std::move(assessment));
}

ShapeErrors ErrorsWith(const Calibration& calibration, std::vector<PosedPair> pairs) {
  Calibration expected = calibration;
  ExpectPairs(expected, std::move(pairs));
  return {.ordinary_um = expected.shape_error_um,
          .corrected_um = expected.corrected_shape_error_um};
}

LensBelief BeliefOf(const Calibration& calibration) {
  Calibration reopened = calibration;
  const std::shared_ptr<const Posterior> posterior = PosteriorOf(reopened);
  const Bundle& full = reopened.model->bundle;
  // Given intrinsics are passed on as they came. Its pairs may be about to be used again.
  if (full.given) return *full.given;
  const int count = posterior->InRig().optics.count;
  return {.cameras = full.rig.cameras,
          .covariance = posterior->RigCovariance().bottomRightCorner(count, count)};
}

}  // namespace ghostboard
