#include "core/plan/pose_space.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/common_view.h"

namespace ghostboard {
namespace {

constexpr int kSliceCount = 7;
/// Poses on the boundary stay this far inside it, so that rounding cannot put them outside.
constexpr double kInside = 1 - 1e-6;

}  // namespace

PoseSpace::PoseSpace(const Rig& rig, const Target& target, const Reach& reach)
    : rig_(rig),
      reach_(reach),
      pitch_mm_(target.pitch_mm),
      centre_(TargetCentre(target)),
      outline_(Outline(RequiredBounds(target), 3)),
      corners_(Outline(RequiredBounds(target), 1)),
      fields_{FieldOfView(rig.cameras[kLeft]), FieldOfView(rig.cameras[kRight])} {
  for (int index = 0; index < kSliceCount; ++index) {
    Eigen::AlignedBox2d box;
    for (const Vector3d& point :
         CommonViewAtDepth(rig, reach.depth_mm.At(index / (kSliceCount - 1.0)), 16)) {
      box.extend(point.hnormalized());
    }
    slices_.push_back(box.isEmpty() ? Slice() : Slice{box.center(), box.sizes() / 2});
  }
}

PoseSpace::Slice PoseSpace::SliceAt(double depth_fraction) const {
  const double position = std::clamp(depth_fraction, 0.0, kInside) * (kSliceCount - 1);
  const Slice& near = slices_[static_cast<int>(position)];
  const Slice& far = slices_[static_cast<int>(position) + 1];
  const double rest = position - std::floor(position);
  return {near.middle + rest * (far.middle - near.middle),
          near.half_size + rest * (far.half_size - near.half_size)};
}

Pose PoseSpace::ToPose(Placement& placement) const {
  const double depth_fraction = (kInside * placement[2] + 1) / 2;
  const Slice slice = SliceAt(depth_fraction);
  const Vector3d position =
      reach_.depth_mm.At(depth_fraction) *
      (slice.middle + slice.half_size.cwiseProduct(placement.head<2>())).homogeneous();

  const Vector3d facing = MeanLineOfSight(rig_, position);
  Vector3d normal = facing;
  const double max_tilt = kInside * Radians(reach_.max_tilt_deg);
  if (const double asked = placement.segment<2>(3).norm(); asked > 0) {
    const Vector3d lean = RotationBetween(Vector3d::UnitZ(), facing) *
                          Vector3d(placement[3], placement[4], 0) / asked;
    double tilt = asked * max_tilt;
    for (const int side : kSides) {
      // The cosine of the angle to this line of sight is amplitude * cos(tilt - phase).
      const Vector3d sight = (position - rig_.Position(side)).normalized();
      const double amplitude = std::hypot(sight.dot(facing), sight.dot(lean));
      const double phase = std::atan2(sight.dot(lean), sight.dot(facing));
      tilt = std::min(tilt, phase + std::acos(std::min(std::cos(max_tilt) / amplitude, 1.0)));
    }
    tilt = std::max(tilt, 0.0);
    placement.segment<2>(3) *= tilt / (asked * max_tilt);
    normal = std::cos(tilt) * facing + std::sin(tilt) * lean;
  }
  const double roll = Radians(reach_.upright_deg + kInside * placement[5] * reach_.max_roll_deg);
  const Matrix3d rotation =
      RotationBetween(Vector3d::UnitZ(), normal) * RotationFromVector({0, 0, roll});
  return {rotation, position - rotation * centre_};
}

bool PoseSpace::InView(const Pose& left_from_target) const {
  return std::ranges::all_of(kSides, [&](int side) {
    const Camera& camera = rig_.cameras[side];
    const Pose camera_from_target = rig_.camera_from_rig[side] * left_from_target;
    const Vector3d sight = (camera_from_target * centre_).normalized();
    const double margin_px = reach_.margin * std::min(camera.size.width, camera.size.height);
    const auto inside = [&](const Vector3d& point) {
      return fields_[side].See(camera_from_target * point, margin_px).has_value();
    };
    const auto resolved = [&](const Vector3d& point) {
      return ApparentPitchPx(camera, camera_from_target, point, pitch_mm_) >= reach_.min_pitch_px;
    };
    return sight.dot(camera_from_target.rotation.col(2)) >=
               std::cos(Radians(reach_.max_tilt_deg)) &&
           std::ranges::all_of(outline_, inside) && std::ranges::all_of(corners_, resolved);
  });
}

bool PoseSpace::Allows(const Pose& left_from_target) const {
  const double roll_deg =
      std::remainder(Degrees(RollRad(left_from_target.rotation)) - reach_.upright_deg, 360);
  return reach_.depth_mm.Contains((left_from_target * centre_).z()) &&
         std::abs(roll_deg) <= reach_.max_roll_deg && InView(left_from_target);
}

std::optional<Pose> PoseSpace::Realise(Placement& placement) const {
  for (const int bounded : {2, 5}) placement[bounded] = std::clamp(placement[bounded], -1.0, 1.0);
  if (const Pose pose = ToPose(placement); InView(pose)) return pose;

  // Give up position first, and tilt only if the middle does not allow it either.
  for (const int first : {0, 3}) {
    const Placement outside = placement;
    placement.segment<2>(first).setZero();
    Pose pose = ToPose(placement);
    if (!InView(pose)) {
      placement.segment<2>(3) = outside.segment<2>(3);
      continue;
    }
    Interval scale{0, 1};
    for (int halving = 0; halving < 8; ++halving) {
      Placement trial = outside;
      trial.segment<2>(first) *= scale.At(0.5);
      const Pose trial_pose = ToPose(trial);
      if (InView(trial_pose)) {
        scale.min = scale.At(0.5);
        placement = trial;
        pose = trial_pose;
      } else {
        scale.max = scale.At(0.5);
      }
    }
    return pose;
  }
  return std::nullopt;
}

Placement PoseSpace::RandomPlacement(Random& random) {
  Placement placement;
  for (double& coordinate : placement) coordinate = random.Uniform(-1.3, 1.3);
  return placement;
}

}  // namespace ghostboard
