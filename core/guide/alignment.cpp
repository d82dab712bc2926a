#include "core/guide/alignment.h"

#include <algorithm>
#include <cmath>

#include "core/base/numbers.h"
#include "core/geometry/field_of_view.h"
#include "core/geometry/pose_fit.h"

namespace ghostboard {
namespace {

/// -1 if the operator has the target's back before them. Its tilt and its roll then count the other
/// way.
double Facing(const Matrix3d& operator_axes, const Matrix3d& left_from_target) {
  return std::copysign(1.0, operator_axes.col(2).dot(left_from_target.col(2)));
}

/// (a, b, c) such that the rotation is Ry(b) Rx(a) Rz(c).
Vector3d TiltTurnRoll(const Matrix3d& rotation) {
  return {std::asin(std::clamp(-rotation(1, 2), -1.0, 1.0)),
          std::atan2(rotation(0, 2), rotation(2, 2)), std::atan2(rotation(1, 0), rotation(1, 1))};
}

struct ToleranceSizes {
  double across = 0;    ///< Right and down, in shares of the view.
  double depth = 0;     ///< Over the close one.
  double tilt_deg = 0;  ///< For a turn too.
  double roll_deg = 0;
};
constexpr ToleranceSizes kCloseTolerance{.across = 0.025, .depth = 1, .tilt_deg = 4, .roll_deg = 5};
constexpr ToleranceSizes kLooseTolerance{
    .across = 0.05, .depth = 1.3, .tilt_deg = 6, .roll_deg = 12};

/// In mm and degrees, by motion axis.
Vector6d TolerancesAt(const Rig& rig, const Vector3d& goal, Tolerance tolerance) {
  // The close one in depth is the lesser of these.
  constexpr double kOfDistance = 0.025;
  constexpr double kOfView = 0.06;
  const ToleranceSizes& sizes = tolerance == Tolerance::kClose ? kCloseTolerance : kLooseTolerance;
  const double view_mm = ViewWidthMm(rig, goal);
  const double across_mm = sizes.across * view_mm;
  const double depth_mm = sizes.depth * std::min(kOfDistance * goal.norm(), kOfView * view_mm);
  return (Vector6d() << across_mm, across_mm, depth_mm, sizes.tilt_deg, sizes.tilt_deg,
          sizes.roll_deg)
      .finished();
}

}  // namespace

std::optional<LiveFit> FitLivePose(const Rig& rig, const Target& target, PerCamera<View> views) {
  const std::vector<Vector3d> points = TargetPoints(target);
  const std::vector<Symmetry> symmetries = RotationalSymmetries(target);
  std::optional<LiveFit> live;
  for (const int side : rig.Sides()) {
    const Pose& camera_from_rig = rig.camera_from_rig[side];
    const std::optional<PoseFit> own = FitViewPose(rig.cameras[side], points, views[side]);
    if (!own) {
      views[side].clear();
    } else if (!live) {
      live = LiveFit{.left_from_target = camera_from_rig.Inverse() * own->pose,
                     .together_px = own->rms_px,
                     .alone_px = own->rms_px};
    } else {
      const int nearest = NearestSymmetry(
          symmetries, own->pose, camera_from_rig.rotation * live->left_from_target.rotation);
      views[side] = Renumbered(std::move(views[side]), symmetries[nearest]);
      live->alone_px = std::max(live->alone_px, own->rms_px);
    }
  }
  if (!live || CamerasWith(views).count() == 1) return live;
  // Until the rig is well known the views may disagree, and a compromise would suit none.
  constexpr double kMostMisfit = 0.01;  // Of the image.
  const PoseFit all = RefinePairPose(rig, points, views, live->left_from_target);
  if (all.rms_px < kMostMisfit * rig.cameras[kLeft].size.Longest())
    live->left_from_target = all.pose;
  live->together_px = all.rms_px;
  return live;
}

PerCamera<View> MissingPoints(const Rig& rig, const Target& target, const PerCamera<View>& views) {
  const std::vector<Vector3d> points = TargetPoints(target);
  PerCamera<View> missing;
  for (const int side : rig.Sides()) {
    const std::optional<PoseFit> fit = FitViewPose(rig.cameras[side], points, views[side]);
    if (!fit) continue;
    const FieldOfView field(rig.cameras[side]);
    for (const int id : IdsFacing(target, fit->pose)) {
      if (std::ranges::count(views[side], id, &ImagePoint::id) > 0) continue;
      if (const std::optional<Vector2d> pixel = field.See(fit->pose * points[id]))
        missing[side].push_back({id, *pixel});
    }
  }
  return missing;
}

Pose NearestEquivalent(const Target& target, const Pose& ghost, const Pose& live) {
  const std::vector<Symmetry> symmetries = RotationalSymmetries(target);
  const Pose alike = WithFrontTo(live.rotation.col(2), target, ghost);
  return alike * symmetries[NearestSymmetry(symmetries, alike, live.rotation)].motion.Inverse();
}

Matrix3d OperatorAxes(const Rig& rig, const Vector3d& point_in_left, Orientation left) {
  return RotationBetween(Vector3d::UnitZ(), MeanLineOfSight(rig, point_in_left)) *
         left.CameraFromUpright();
}

double ViewWidthMm(const Rig& rig, const Vector3d& point_in_left) {
  const Camera& camera = rig.cameras[kLeft];
  return point_in_left.norm() * std::min(camera.size.width, camera.size.height) / camera.fx;
}

Vector3d MotionAxis(const Matrix3d& operator_axes, const Matrix3d& left_from_target, int axis) {
  if (!IsRotationAxis(axis)) return operator_axes.col(axis);
  const Vector3d normal = Facing(operator_axes, left_from_target) * left_from_target.col(2);
  if (axis == motion_axis::kTilt) return operator_axes.col(1).cross(normal).normalized();
  return axis == motion_axis::kTurn ? operator_axes.col(1) : normal;
}

Pose Misalignment::Mended(int axis, const Pose& live, const Vector3d& centre) const {
  if (!IsRotationAxis(axis))
    return {live.rotation, live.translation + amount[axis] * axes.col(axis)};
  const Matrix3d rotation =
      RotationFromVector(Radians(amount[axis]) * axes.col(axis)) * live.rotation;
  return {rotation, live * centre - rotation * centre};
}

Misalignment Misalign(const Rig& rig, const Target& target, const Pose& live, const Pose& ghost,
                      Orientation left, Tolerance tolerance) {
  const Vector3d goal = ghost * TargetCentre(target);
  const Matrix3d axes = OperatorAxes(rig, goal, left);
  const Vector3d move_mm = goal - live * TargetCentre(target);
  const double facing = Facing(axes, live.rotation);
  const Vector3d turn = Vector3d(facing, 1, facing)
                            .cwiseProduct(TiltTurnRoll(axes.transpose() * ghost.rotation) -
                                          TiltTurnRoll(axes.transpose() * live.rotation));
  Misalignment misalignment;
  for (int axis = 0; axis < kMotionAxes; ++axis) {
    misalignment.axes.col(axis) = MotionAxis(axes, live.rotation, axis);
    misalignment.amount[axis] = IsRotationAxis(axis)
                                    ? std::remainder(Degrees(turn[axis - motion_axis::kTilt]), 360)
                                    : axes.col(axis).dot(move_mm);
  }

  misalignment.tolerance = TolerancesAt(rig, goal, tolerance);
  misalignment.relative = misalignment.amount.cwiseQuotient(misalignment.tolerance);
  return misalignment;
}

}  // namespace ghostboard
