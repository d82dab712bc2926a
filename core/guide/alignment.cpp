#include "core/guide/alignment.h"

#include <cmath>

#include "core/base/numbers.h"
#include "core/geometry/pose_fit.h"

namespace ghostboard {

std::optional<LiveFit> FitLivePose(const StereoRig& rig, const Target& target, Stereo<View> views) {
  const std::vector<Vector3d> points = TargetPoints(target);
  const std::optional<PoseFit> left = FitViewPose(rig.cameras[kLeft], points, views[kLeft]);
  const std::optional<PoseFit> right = FitViewPose(rig.cameras[kRight], points, views[kRight]);
  if (!left && !right) return std::nullopt;
  if (!left || !right)
    return LiveFit{left ? left->pose : rig.right_from_left.Inverse() * right->pose};

  const std::vector<Symmetry> turns = TargetTurns(target);
  const int turn =
      TurnTowards(turns, right->pose, rig.right_from_left.rotation * left->pose.rotation);
  views[kRight] = Renumbered(std::move(views[kRight]), turns[turn]);
  // Until the rig is well known the two views may disagree, and a compromise would suit neither.
  const PoseFit both = RefinePairPose(rig, points, views, left->pose);
  return LiveFit{both.rms_px < 0.01 * rig.cameras[kLeft].size.Longest() ? both.pose : left->pose,
                 both.rms_px, std::max(left->rms_px, right->rms_px)};
}

Pose NearestEquivalent(const Target& target, const Pose& ghost, const Pose& live) {
  const std::vector<Symmetry> turns = TargetTurns(target);
  return ghost * turns[TurnTowards(turns, ghost, live.rotation)].motion.Inverse();
}

Matrix3d OperatorAxes(const StereoRig& rig, const Vector3d& point_in_left, Orientation left) {
  return RotationBetween(Vector3d::UnitZ(), MeanLineOfSight(rig, point_in_left)) *
         left.CameraFromUpright();
}

double ViewWidthMm(const StereoRig& rig, const Vector3d& point_in_left) {
  const Camera& camera = rig.cameras[kLeft];
  return point_in_left.norm() * std::min(camera.size.width, camera.size.height) / camera.fx;
}

Vector3d MotionAxis(const Matrix3d& operator_axes, const Matrix3d& left_from_target, int axis) {
  if (axis < 3) return operator_axes.col(axis);
  return RotationBetween(operator_axes.col(2), left_from_target.col(2)) *
         operator_axes.col(axis - 3);
}

Misalignment Misalign(const StereoRig& rig, const Target& target, const Pose& live,
                      const Pose& ghost, Orientation left) {
  const Vector3d goal = ghost * TargetCentre(target);
  const Matrix3d axes = OperatorAxes(rig, goal, left);
  const Vector3d move_mm = goal - live * TargetCentre(target);
  const Vector3d turn_deg = Degrees(1) * RotationVector(ghost.rotation * live.rotation.transpose());
  Misalignment misalignment;
  for (int axis = 0; axis < kMotionAxes; ++axis) {
    misalignment.amount[axis] =
        MotionAxis(axes, live.rotation, axis).dot(axis < 3 ? move_mm : turn_deg);
  }

  // The gain of a pose is flat near its optimum, so these can be as loose as a hand needs.
  const double view_mm = ViewWidthMm(rig, goal);
  Vector6d tolerance;
  tolerance << 0.025 * view_mm, 0.025 * view_mm, std::min(0.025 * goal.norm(), 0.06 * view_mm), 4,
      4, 5;
  misalignment.relative = misalignment.amount.cwiseQuotient(tolerance);
  return misalignment;
}

int AxisToCue(const Misalignment& misalignment, std::optional<int> current) {
  constexpr double kWellDone = 0.6;
  constexpr double kClearlyWorse = 3;
  int worst = 0;
  const double worst_error = misalignment.relative.cwiseAbs().maxCoeff(&worst);
  if (!current) return worst;
  const double error = std::abs(misalignment.relative[*current]);
  return error > kWellDone && worst_error < kClearlyWorse * error ? *current : worst;
}

}  // namespace ghostboard
