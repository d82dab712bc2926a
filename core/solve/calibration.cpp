#include "core/solve/calibration.h"

#include <cmath>

#include "core/base/error.h"
#include "core/geometry/common_view.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/shape_error.h"

namespace ghostboard {

const Finding* FindingIn(const Calibration& calibration, FindingCode code) {
  const auto finding = std::ranges::find(calibration.findings, code, &Finding::code);
  return finding == calibration.findings.end() ? nullptr : &*finding;
}

RigMatrix Covariance(const Calibration& calibration) {
  const std::vector<int> free = FreeParameters(calibration.rig, calibration.intrinsics);
  const std::optional<Eigen::MatrixXd> inverse =
      InvertPositiveDefinite(calibration.information(free, free));
  if (!inverse) {
    throw InputError("The pairs do not determine the cameras.",
                     "Capture more, with the target tilted by 20° to 40° in different directions.");
  }
  RigMatrix covariance = RigMatrix::Zero();
  covariance(free, free) = Square(calibration.noise_px) * *inverse;
  return covariance;
}

void SetVolume(Calibration& calibration, Interval volume_depth_mm) {
  const RigMatrix weight = ShapeErrorWeight(calibration.rig, volume_depth_mm);
  calibration.volume_depth_mm = volume_depth_mm;
  calibration.shape_error_um = 1000 * std::sqrt(weight.cwiseProduct(Covariance(calibration)).sum());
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
  const double depth_mm = calibration.volume_depth_mm.At(0.5);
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
