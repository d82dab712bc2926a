#include "core/solve/calibration.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/common_view.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {

const Finding* FindingIn(const Calibration& calibration, FindingCode code) {
  const auto finding = std::ranges::find(calibration.findings, code, &Finding::code);
  return finding == calibration.findings.end() ? nullptr : &*finding;
}

RigMatrix Covariance(const Calibration& calibration) {
  const std::vector<int> free = FreeParameters(calibration.rig, calibration.intrinsics);
  const std::optional<Eigen::MatrixXd> inverse =
      InvertPositiveDefinite(calibration.information(free, free));
  if (!inverse) RejectUndetermined();
  RigMatrix covariance = RigMatrix::Zero();
  covariance(free, free) = Square(calibration.noise_px) * *inverse;
  return covariance;
}

void SetCovariance(const Eigen::MatrixXd& covariance, Calibration& calibration) {
  const std::vector<int> free = FreeParameters(calibration.rig, calibration.intrinsics);
  Eigen::MatrixXd ridged = covariance;
  ridged.diagonal() *= 1 + 1e-13;
  const std::optional<Eigen::MatrixXd> information = InvertPositiveDefinite(ridged);
  if (!information) RejectUndetermined();
  calibration.information.setZero();
  calibration.information(free, free) =
      Square(calibration.noise_px) * (*information + information->transpose()) / 2;
  calibration.sigma = Covariance(calibration).diagonal().cwiseSqrt();
}

void CorrectBump(Calibration& calibration, const Pose& right_from_left, double error_um) {
  Pose& corrected = calibration.corrected.right_from_left;
  corrected = right_from_left * calibration.rig.right_from_left.Inverse() * corrected;
  calibration.rig.right_from_left = right_from_left;
  for (double* figure : {&calibration.budget_um[Source::kBump], &calibration.shape_error_um,
                         &calibration.corrected_shape_error_um})
    *figure = std::hypot(*figure, error_um);
}

double FocalDoubt(const Calibration& calibration) {
  const auto doubt = [&](int side) {
    return calibration.sigma[IntrinsicsOffset(side)] / calibration.rig.cameras[side].fx;
  };
  return std::max(doubt(kLeft), doubt(kRight));
}

double ScaleErrorUm(const Calibration& calibration) {
  return 1000 * calibration.scale_sigma *
         RmsRadius(SampleVolume(calibration.rig, calibration.volume));
}

Bundle BundleOf(const Calibration& calibration) {
  // The pixels are free of the dots' bias already.
  Target drawing = calibration.target;
  drawing.dot_mm = 0;
  Bundle bundle{.rig = calibration.rig,
                .intrinsics = calibration.intrinsics,
                .shape = TargetShape(drawing),
                .pairs = {},
                .noise_px = std::max(calibration.noise_px, kLeastNoisePx)};
  bundle.shape.SetPoints(calibration.target_points);
  for (const PairResult& result : calibration.pairs) {
    PosedPair& pair = bundle.pairs.emplace_back(
        PosedPair{{result.name, {}, result.blur_px}, result.left_from_target});
    for (const int side : kSides) {
      for (const PointResult& point : result.points[side])
        pair.views[side].push_back({.id = point.id, .pixel = point.pixel, .kept = point.kept});
    }
  }
  return bundle;
}

Interval DefaultDepthsMm(const Calibration& calibration) {
  constexpr double kLeastHalfRange = 0.05;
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
    if (pair.IsStereo())
      depths.push_back((pair.left_from_target * TargetCentre(calibration.target)).z());
  }
  return depths;
}

RigDimensions MeasureRig(const Calibration& calibration) {
  const StereoRig& rig = calibration.rig;
  const RigMatrix covariance = Covariance(calibration);
  RigDimensions dimensions;
  dimensions.baseline_mm = rig.BaselineMm();
  const Vector3d along = rig.right_from_left.translation.normalized();
  dimensions.baseline_sigma_mm = std::sqrt(along.dot(covariance.block<3, 3>(3, 3) * along));
  dimensions.stereo_angle_deg = StereoAngleDeg(rig);
  const Vector3d opening =
      LeftJacobian(RotationVector(rig.right_from_left.rotation)).transpose() *
      Vector3d::UnitZ().cross(rig.right_from_left.rotation.col(2)).normalized();
  dimensions.stereo_angle_sigma_deg =
      Degrees(std::sqrt(opening.dot(covariance.block<3, 3>(0, 0) * opening)));

  constexpr int kGrid = 60;
  const double depth_mm = calibration.volume.depth_mm.At(0.5);
  const std::vector<Vector3d> view = CommonViewAtDepth(rig, depth_mm, kGrid);
  const Vector3d centre = view.empty() ? Vector3d(0, 0, depth_mm) : Centroid(view);
  dimensions.stand_off_mm = (centre - rig.Position(kRight) / 2).norm();
  for (const int side : kSides)
    dimensions.mm_per_px += (rig.CameraFromLeft(side) * centre).z() / rig.cameras[side].fx / 2;
  Eigen::AlignedBox2d box(centre.head<2>());
  for (const Vector3d& point : view) box.extend(point.head<2>());
  // The samples stop half a step short of each edge.
  dimensions.field_of_view_mm = box.sizes() * kGrid / (kGrid - 1);
  return dimensions;
}

}  // namespace ghostboard
