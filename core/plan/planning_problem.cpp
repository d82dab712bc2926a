#include "core/plan/planning_problem.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/geometry/dense.h"
#include "core/solve/assessment.h"

namespace ghostboard {
namespace {

/// For Criterion::kTrace: ordinary lenses, an exact target and even noise.
FullModel PlainModel(const Calibration& calibration) {
  Bundle plain = AsPlainFit(*calibration.reported);
  plain.rig = RigAtPairs(calibration);
  plain.intrinsics = calibration.intrinsics;
  plain.noise_px = std::max(calibration.noise_px, kLeastNoisePx);
  return {.bundle = std::move(plain)};
}

/// A chessboard's outer squares may be partly cut off. A dot may not.
std::vector<Vector3d> Outermost(const Target& target) {
  constexpr double kSpareOfDots = 0.2;  // In pitches.
  constexpr double kSpareOfSquares = 0.8;
  const Eigen::AlignedBox2d required = RequiredBounds(target);
  const Vector2d spare =
      Vector2d::Constant((target.HasDots() ? kSpareOfDots : kSpareOfSquares) * target.pitch_mm);
  return Outline({required.min() + spare, required.max() - spare}, 1);
}

}  // namespace

PlanningProblem::PlanningProblem(const Calibration& calibration, const PlanOptions& options)
    : model_(options.criterion == Criterion::kTrace
                 ? std::make_shared<const FullModel>(PlainModel(calibration))
                 : calibration.model),
      target_(calibration.target),
      avoid_(options.avoid),
      bench_(options.bench),
      hand_error_(options.hand_error),
      sightlines_(calibration),
      pair_(model_->bundle,
            ExpectedWeights(calibration, model_->noise,
                            bench_ ? bench_->visibility.Focus() : PerCamera<DepthOfField>())),
      outermost_(Outermost(target_)) {
  const Assessment& assessment = *calibration.assessment;
  Eigen::MatrixXd covariance;
  if (options.criterion == Criterion::kTrace) {
    covariance = Posterior(model_->bundle).RigCovariance();
    weight_.setZero(covariance.rows(), covariance.cols());
    // One camera has only its lens.
    const int of_poses = IntrinsicsOffset(calibration.rig, 0);
    weight_.diagonal().head(of_poses > 0 ? of_poses : kPinholeCount).setOnes();
    definite_weight_ = weight_;
  } else {
    covariance =
        assessment.posterior->CovarianceWithModes(*model_->bundle.shape.modes, pair_.ModeCount());
    weight_ = pair_.Reduced(assessment.weight + assessment.ordinary_weight);
    definite_weight_ = pair_.Reduced(assessment.weight);
  }
  constexpr double kRidge = 1e-12;  // Against rounding.
  covariance.diagonal() *= 1 + kRidge;
  if (!FactoriseInPlace(covariance)) RejectUndetermined();
  known_ = pair_.Reduced(InverseFromFactor(covariance));
}

WeightedTrace PlanningProblem::CriterionAt(const Eigen::MatrixXd& information) const {
  // Where the ordinary model follows the full one badly, as behind a long lens, its part of the
  // weight is negative and may cancel the rest.
  WeightedTrace criterion(weight_, information);
  return criterion.Value() > 0 ? criterion : WeightedTrace(definite_weight_, information);
}

CameraSet PlanningProblem::Takers(const Pose& left_from_target) const {
  const CameraSet cameras = sightlines_.Takers(left_from_target);
  // With none to spare, a pose that the bench hides from one is ruled out as a whole.
  return bench_ && model_->bundle.rig.CameraCount() > 2
             ? cameras & bench_->visibility.ClearTo(left_from_target)
             : cameras;
}

double PlanningProblem::ChanceInView(const Pose& left_from_target, CameraSet cameras) const {
  if (hand_error_ <= 0) return 1;
  // One hand moves the target in all views, so along each axis the tightest view decides.
  Eigen::Array2d room = Eigen::Array2d::Constant(std::numeric_limits<double>::infinity());
  for (const int side : Members(cameras)) {
    const Rig& rig = model_->bundle.rig;
    const Camera& camera = rig.cameras[side];
    const Pose camera_from_target = rig.camera_from_rig[side] * left_from_target;
    // A hand is steadier over a small view, which is all that a telephoto's angle would leave it.
    constexpr double kLongestFocal = 2.5;  // In longer sides of the image.
    const double sigma_px =
        hand_error_ * std::min(camera.fx, kLongestFocal * camera.size.Longest()) / std::sqrt(3.0);
    for (const Vector3d& corner : outermost_) {
      const Vector2d pixel = Project(camera, camera_from_target * corner);
      room = room.min(pixel.cwiseMin(camera.size.At(1, 1) - pixel).array() / sigma_px);
    }
  }
  // Phi(x) Phi(y), where the normal distribution is Phi(x) = erfc(-x / sqrt(2)) / 2.
  return std::erfc(-room.x() / std::sqrt(2.0)) * std::erfc(-room.y() / std::sqrt(2.0)) / 4;
}

bool PlanningProblem::IsRuledOut(const Pose& left_from_target) const {
  if (bench_ && !bench_->Admits(left_from_target)) return true;
  // An operator would take these for the same request.
  constexpr double kAlikeTiltDeg = 30;
  constexpr double kAlikePlace = 0.6;  // Of the diagonal of what has to be seen.
  const Vector3d centre = TargetCentre(target_);
  return std::ranges::any_of(avoid_, [&](const Pose& other) {
    return AngleBetween(left_from_target.rotation.col(2), other.rotation.col(2)) <
               Radians(kAlikeTiltDeg) &&
           (left_from_target * centre - other * centre).norm() <
               kAlikePlace * RequiredBounds(target_).diagonal().norm();
  });
}

Eigen::MatrixXd PlanningProblem::Expected(const Pose& left_from_target) const {
  const CameraSet cameras = Takers(left_from_target);
  return std::sqrt(ChanceInView(left_from_target, cameras)) *
         pair_.RootAt(left_from_target, cameras);
}

double PlanningProblem::Cost(const WeightedTrace& without, const Pose& left_from_target) const {
  return IsRuledOut(left_from_target)
             ? std::numeric_limits<double>::infinity()
             : 1 - without.Fall(Expected(left_from_target)) / without.Value();
}

}  // namespace ghostboard
