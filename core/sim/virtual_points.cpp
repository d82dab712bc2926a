#include "core/sim/virtual_points.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/geometry/common_view.h"
#include "core/geometry/field_of_view.h"
#include "core/plan/pose_space.h"

namespace ghostboard {

PerCamera<View> ProjectPoints(const Rig& rig, std::span<const Vector3d> points,
                              const Pose& left_from_target, double noise_px, Random& random) {
  PerCamera<View> views;
  for (const int side : rig.Sides()) {
    const FieldOfView field(rig.cameras[side]);
    const Pose camera_from_target = rig.camera_from_rig[side] * left_from_target;
    for (int id = 0; id < Count(points); ++id) {
      if (std::optional<Vector2d> pixel = field.See(camera_from_target * points[id])) {
        for (double& coordinate : *pixel) coordinate += random.Normal(noise_px);
        views[side].push_back({id, *pixel});
      }
    }
  }
  return views;
}

Observations ObservePoses(const Rig& rig, const Target& target, std::span<const Pose> poses,
                          double noise_px, Random& random) {
  Observations observations{target, ImageSizes(rig), {}};
  const std::vector<Vector3d> points = TargetPoints(target);
  for (const Pose& pose : poses) {
    observations.pairs.push_back({.name = std::to_string(observations.pairs.size() + 1),
                                  .views = ProjectPoints(rig, points, pose, noise_px, random)});
  }
  return observations;
}

std::vector<Pose> RandomPoses(const RigPreset& preset, int count, Random& random) {
  constexpr int kMostFailuresInARow = 1'000'000;
  constexpr double kMostAngleDeg = 30;
  constexpr double kSquareOnRad = Radians(5);
  const PoseSpace space(preset.rig, preset.target,
                        {.depth_mm = preset.depth_mm, .min_pitch_px = 0});
  const Rig& rig = preset.rig;
  std::vector<CameraPair> pairs = OverlappingPairs(rig, {preset.volume_depth_mm});
  if (pairs.empty()) pairs = {FirstPairOf(rig.All())};
  const Vector3d specimen = RoomPose(preset).translation;
  std::vector<Pose> poses;
  for (int failures = 0; Count(poses) < count; ++failures) {
    if (failures > kMostFailuresInARow)
      throw InputError("The target does not fit into the common view.", "Use a smaller one.");
    const CameraPair cameras = pairs[pairs.size() > 1 ? random.Index(Count(pairs)) : 0];
    const Camera& left = rig.cameras[cameras[0]];
    Matrix3d rotation =
        RotationBetween(Vector3d::UnitZ(), FacingDirection(preset, specimen, SetOf(cameras)));
    for (const int axis : {2, 1, 0})
      rotation *= RotationFromVector(Radians(random.Uniform(-kMostAngleDeg, kMostAngleDeg)) *
                                     Vector3d::Unit(axis));
    const double across = random.Uniform(0, 1);
    const std::optional<Vector3d> ray = Unproject(left, left.size.At(across, random.Uniform(0, 1)));
    if (!ray || ray->z() <= 0) continue;
    const Interval depth_mm = DepthsIn(rig, {preset.depth_mm}, cameras[0]);
    const Vector3d centre = rig.camera_from_rig[cameras[0]].Inverse() *
                            Vector3d(*ray / ray->z() * random.Uniform(depth_mm.min, depth_mm.max));
    const Pose pose{rotation, centre - rotation * TargetCentre(preset.target)};
    const auto square_on = [&](int side) {
      return AngleBetween(preset.rig.camera_from_rig[side].rotation * rotation.col(2),
                          Vector3d::UnitZ()) < kSquareOnRad;
    };
    if (std::ranges::none_of(cameras, square_on) && space.Allows(pose)) {
      poses.push_back(pose);
      failures = 0;
    }
  }
  return poses;
}

}  // namespace ghostboard
