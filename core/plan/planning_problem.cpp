#include "core/plan/planning_problem.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ghostboard {
namespace {

StereoRig WithDoubtedLenses(StereoRig rig) {
  for (Camera& camera : rig.cameras) {
    if (camera.lens == LensModel::kRadial1 || camera.lens == LensModel::kRadial2)
      camera.lens = LensModel::kBrown4;
    if (camera.lens == LensModel::kRadial3) camera.lens = LensModel::kBrown5;
  }
  return rig;
}

/// A chessboard's outer squares may be partly cut off. A dot may not.
std::vector<Vector3d> Outermost(const Target& target) {
  const Eigen::AlignedBox2d required = RequiredBounds(target);
  const Vector2d spare = Vector2d::Constant((target.HasDots() ? 0.2 : 0.8) * target.pitch_mm);
  return Outline({required.min() + spare, required.max() - spare}, 1);
}

}  // namespace

PlanningProblem::PlanningProblem(const Calibration& calibration, const PlanOptions& options)
    : rig_(options.doubt_lens_model ? WithDoubtedLenses(calibration.rig) : calibration.rig),
      target_(calibration.target),
      avoid_(options.avoid),
      hand_error_(options.hand_error),
      criterion_(options.criterion, rig_, calibration.intrinsics, calibration.volume_depth_mm),
      view_(rig_, calibration.intrinsics, QuadraturePoints(target_)),
      focus_{DepthOfField(calibration, kLeft), DepthOfField(calibration, kRight)},
      outermost_(Outermost(target_)) {
  const std::vector<int> free = FreeParameters(rig_, calibration.intrinsics);
  known_ = calibration.information(free, free);
}

double PlanningProblem::Sharpness(const Pose& left_from_target) const {
  double sum = 0;
  for (const int side : kSides) {
    const Pose camera_from_target = rig_.CameraFromLeft(side) * left_from_target;
    for (const Vector3d& corner : outermost_)
      sum += focus_[side].Sharpness((camera_from_target * corner).z());
  }
  return sum / (2 * Count(outermost_));
}

double PlanningProblem::ChanceInView(const Pose& left_from_target) const {
  if (hand_error_ <= 0) return 1;
  // One hand moves the target in both views, so along each axis the tighter view decides.
  Eigen::Array2d room = Eigen::Array2d::Constant(std::numeric_limits<double>::infinity());
  for (const int side : kSides) {
    const Camera& camera = rig_.cameras[side];
    const Pose camera_from_target = rig_.CameraFromLeft(side) * left_from_target;
    // A hand is steadier over a small view, which is all that a telephoto's angle would leave it.
    const double sigma_px =
        hand_error_ * std::min(camera.fx, 2.5 * camera.size.Longest()) / std::sqrt(3.0);
    for (const Vector3d& corner : outermost_) {
      const Vector2d pixel = Project(camera, camera_from_target * corner);
      room = room.min(pixel.cwiseMin(camera.size.At(1, 1) - pixel).array() / sigma_px);
    }
  }
  return std::erfc(-room.x() / std::sqrt(2.0)) * std::erfc(-room.y() / std::sqrt(2.0)) / 4;
}

bool PlanningProblem::IsAvoided(const Pose& left_from_target) const {
  // An operator would take these for the same request.
  const Vector3d centre = TargetCentre(target_);
  return std::ranges::any_of(avoid_, [&](const Pose& other) {
    return AngleBetween(left_from_target.rotation.col(2), other.rotation.col(2)) < Radians(30) &&
           (left_from_target * centre - other * centre).norm() <
               0.6 * RequiredBounds(target_).diagonal().norm();
  });
}

Information PlanningProblem::Actual(const Pose& left_from_target) const {
  return Sharpness(left_from_target) * view_.At(left_from_target);
}

Information PlanningProblem::Expected(const Pose& left_from_target) const {
  return ChanceInView(left_from_target) * Actual(left_from_target);
}

double PlanningProblem::Cost(const Information& others, const Pose& left_from_target) const {
  return IsAvoided(left_from_target) ? std::numeric_limits<double>::infinity()
                                     : Value(others + Expected(left_from_target));
}

}  // namespace ghostboard
