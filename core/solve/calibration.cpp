#include "core/solve/calibration.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/common_view.h"
#include "core/geometry/dense.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {

PairResult ResultOf(const PosedPair& pair, const PerCamera<std::vector<Vector2d>>& residuals_px) {
  PairResult result{
      .name = pair.name, .left_from_target = pair.left_from_target, .blur_px = pair.blur_px};
  for (const int side : Members(CamerasWith(pair.views))) {
    for (int i = 0; i < Count(pair.views[side]); ++i) {
      const ImagePoint& point = pair.views[side][i];
      result.points[side].push_back({.id = point.id,
                                     .pixel = point.pixel,
                                     .residual_px = residuals_px[side][i],
                                     .kept = point.kept});
    }
  }
  return result;
}

const Finding* FindingIn(const Calibration& calibration, FindingCode code) {
  const auto finding = std::ranges::find(calibration.findings, code, &Finding::code);
  return finding == calibration.findings.end() ? nullptr : &*finding;
}

Eigen::MatrixXd Covariance(const Calibration& calibration) {
  const std::vector<int> free = FreeParameters(calibration.rig, calibration.intrinsics);
  const std::optional<Eigen::MatrixXd> inverse =
      InvertPositiveDefinite(calibration.information(free, free));
  if (!inverse) RejectUndetermined();
  Eigen::MatrixXd covariance = 0 * calibration.information;
  covariance(free, free) = Square(calibration.noise_px) * *inverse;
  return covariance;
}

void SetCovariance(const Eigen::MatrixXd& covariance, Calibration& calibration) {
  const std::vector<int> free = FreeParameters(calibration.rig, calibration.intrinsics);
  // Against rounding, in a covariance that is all but singular.
  constexpr double kRidge = 1e-13;
  Eigen::MatrixXd ridged = covariance;
  ridged.diagonal() *= 1 + kRidge;
  const std::optional<Eigen::MatrixXd> information = InvertPositiveDefinite(ridged);
  if (!information) RejectUndetermined();
  calibration.information.setZero(ParameterCount(calibration.rig), ParameterCount(calibration.rig));
  calibration.information(free, free) =
      Square(calibration.noise_px) * (*information + information->transpose()) / 2;
  calibration.sigma = Covariance(calibration).diagonal().cwiseSqrt();
}

void CorrectBump(Calibration& calibration, const Pose& right_from_left, double error_um) {
  Pose& corrected = calibration.corrected.RightFromLeft();
  corrected = right_from_left * calibration.rig.RightFromLeft().Inverse() * corrected;
  calibration.rig.RightFromLeft() = right_from_left;
  for (double* figure : {&calibration.budget_um[Source::kBump], &calibration.shape_error_um,
                         &calibration.corrected_shape_error_um})
    *figure = std::hypot(*figure, error_um);
}

double RelativeFocalSigma(const Calibration& calibration) {
  const Rig& rig = calibration.rig;
  double largest = 0;
  for (const int side : rig.Sides())
    largest =
        std::max(largest, calibration.sigma[IntrinsicsOffset(rig, side)] / rig.cameras[side].fx);
  return largest;
}

double ScaleErrorUm(const Calibration& calibration) {
  if (calibration.rig.CameraCount() == 1) return 0;
  return 1000 * calibration.scale_sigma *
         RmsRadius(SampleVolume(calibration.rig, calibration.volume));
}

Interval DefaultDepthsMm(const Calibration& calibration) {
  constexpr double kLeastHalfRange = 0.05;
  // Half of a Gaussian lies within so many sigmas of its mean.
  constexpr double kQuartileSigmas = 0.6745;
  // The axes' meeting counts fully within the first share of the target's mean depth, and not at
  // all beyond the second.
  constexpr Interval kNear{0.12, 0.25};
  const std::vector<double> list = TargetDepthsMm(calibration);
  const Eigen::Map<const Eigen::ArrayXd> depths(list.data(), Count(list));
  const double mean = depths.mean();
  const double meeting = AxesMeetAtMm(calibration.corrected).value_or(mean);
  const double trust =
      std::clamp((kNear.max - std::abs(meeting / mean - 1)) / (kNear.max - kNear.min), 0.0, 1.0);
  const double middle = mean + trust * (meeting - mean);
  const double half_range = std::clamp(kQuartileSigmas * std::sqrt((depths - mean).square().mean()),
                                       kLeastHalfRange * middle, middle / 2);
  return {middle - half_range, middle + half_range};
}

std::vector<double> TargetDepthsMm(const Calibration& calibration) {
  std::vector<double> depths;
  for (const PairResult& pair : calibration.pairs) {
    if (calibration.Uses(pair) && !pair.points[kLeft].empty())
      depths.push_back((pair.left_from_target * TargetCentre(calibration.target)).z());
  }
  return depths;
}

StereoSigmas StereoSigmasOf(const Rig& rig, CameraPair pair, const Eigen::MatrixXd& covariance) {
  constexpr double kStep = 1e-6;
  const Eigen::VectorXd parameters = RigParameters(rig);
  const auto measures = [&](int index, double step) {
    const Rig moved =
        WithParameters(rig, parameters + step * Eigen::VectorXd::Unit(parameters.size(), index));
    return Vector2d(moved.BaselineMm(pair), StereoAngleDeg(moved, pair));
  };
  const int count = IntrinsicsOffset(rig, 0);
  Eigen::MatrixXd slopes(2, count);
  for (int i = 0; i < count; ++i)
    slopes.col(i) = (measures(i, kStep) - measures(i, -kStep)) / (2 * kStep);
  const Eigen::MatrixXd variances =
      TimesTranspose(Times(slopes, covariance.topLeftCorner(count, count)), slopes);
  return {.baseline_mm = std::sqrt(variances(0, 0)), .angle_deg = std::sqrt(variances(1, 1))};
}

RigDimensions MeasureRig(const Calibration& calibration, CameraPair pair) {
  const bool alone = pair[0] == pair[1];
  const Rig rig = alone ? calibration.rig : PairOf(calibration.rig, pair);
  RigDimensions dimensions{.cameras = pair};
  if (!alone) {
    const StereoSigmas sigmas = StereoSigmasOf(calibration.rig, pair, Covariance(calibration));
    dimensions.baseline_mm = rig.BaselineMm();
    dimensions.baseline_sigma_mm = sigmas.baseline_mm;
    dimensions.stereo_angle_deg = StereoAngleDeg(rig);
    dimensions.stereo_angle_sigma_deg = sigmas.angle_deg;
  }

  constexpr int kGrid = 60;
  const double depth_mm = DepthsIn(calibration.rig, calibration.volume, pair[0]).At(0.5);
  const std::vector<Vector3d> view = CommonViewAtDepth(rig, depth_mm, kGrid);
  const Vector3d centre = view.empty() ? Vector3d(0, 0, depth_mm) : Centroid(view);
  dimensions.stand_off_mm = (centre - rig.Position(kRight) / 2).norm();
  for (const int side : rig.Sides())
    dimensions.mm_per_px +=
        (rig.camera_from_rig[side] * centre).z() / rig.cameras[side].fx / rig.CameraCount();
  Eigen::AlignedBox2d box(centre.head<2>());
  for (const Vector3d& point : view) box.extend(point.head<2>());
  // The samples stop half a step short of each edge.
  dimensions.field_of_view_mm = box.sizes() * kGrid / (kGrid - 1);
  return dimensions;
}

RigDimensions MeasureRig(const Calibration& calibration) {
  const std::vector<CameraPair> pairs = OverlappingPairs(calibration.rig, calibration.volume);
  return MeasureRig(calibration,
                    pairs.empty() ? CameraPair{0, calibration.rig.CameraCount() - 1} : pairs[0]);
}

}  // namespace ghostboard
