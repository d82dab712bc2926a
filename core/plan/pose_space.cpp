#include "core/plan/pose_space.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/common_view.h"

namespace ghostboard {
namespace {

constexpr int kSliceCount = 7;
constexpr int kSliceGrid = 16;  ///< Samples across a slice.
/// Poses on the boundary stay this far inside it, so that rounding cannot put them outside.
constexpr double kInside = 1 - 1e-6;

}  // namespace

PoseSpace::PoseSpace(const Rig& rig, const Target& target, const Reach& reach)
    : rig_(rig), reach_(reach), sightlines_(rig, target, reach), centre_(TargetCentre(target)) {
  for (const CameraPair cameras : PairsAmong(rig.All())) {
    Station station = StationOf(cameras, target);
    const auto can_be_shown = [&](double depth) {
      Vector6d at = depth * Vector6d::Unit(Placement::kDepth);
      return InView(station, ToPose(station, at));
    };
    if (std::ranges::any_of(std::array{0.0, 1.0, -1.0}, can_be_shown))
      stations_.push_back(std::move(station));
  }
  // A target that fills the view may fit only when it is rolled.
  if (stations_.empty()) stations_.push_back(StationOf(FirstPairOf(rig.All()), target));
}

PoseSpace::Station PoseSpace::StationOf(CameraPair cameras, const Target& target) const {
  Station station{.cameras = cameras,
                  .rig_from_first = rig_.camera_from_rig[cameras[0]].Inverse(),
                  .depth_mm = DepthsIn(rig_, {reach_.depth_mm}, cameras[0])};
  const Rig two = PairOf(rig_, cameras);
  for (int index = 0; index < kSliceCount; ++index) {
    Eigen::AlignedBox2d box;
    for (const Vector3d& point :
         CommonViewAtDepth(two, station.depth_mm.At(index / (kSliceCount - 1.0)), kSliceGrid))
      box.extend(point.hnormalized());
    station.slices.push_back(box.isEmpty() ? Slice() : Slice{box.center(), box.sizes() / 2});
  }
  const Vector3d middle = station.Position(Vector6d::Zero());
  const Vector3d first = (middle - rig_.Position(cameras[0])).normalized();
  const Vector3d second = (middle - rig_.Position(cameras[1])).normalized();
  if (target.IsTwoSided()) {
    const double alike = std::copysign(1.0, first.dot(second));
    const double front = std::copysign(1.0, (first + alike * second).z());
    station.faces = {front, front * alike};
  } else if ((first + second).z() < 0) {
    const Vector3d upright = RotationFromVector({0, 0, Radians(reach_.upright_deg)}).col(1);
    station.about_turn = RotationFromVector(kPi * upright);
  }
  return station;
}

Vector3d PoseSpace::Station::Position(const Vector6d& at) const {
  const double depth_fraction = (kInside * at[Placement::kDepth] + 1) / 2;
  const double among = std::clamp(depth_fraction, 0.0, kInside) * (kSliceCount - 1);
  const Slice& near = slices[static_cast<int>(among)];
  const Slice& far = slices[static_cast<int>(among) + 1];
  const double rest = among - std::floor(among);
  const Slice slice{near.middle + rest * (far.middle - near.middle),
                    near.half_size + rest * (far.half_size - near.half_size)};
  return rig_from_first *
         Vector3d(depth_mm.At(depth_fraction) *
                  (slice.middle + slice.half_size.cwiseProduct(at.head<2>())).homogeneous());
}

Pose PoseSpace::ToPose(const Station& station, Vector6d& at) const {
  const Vector3d position = station.Position(at);
  Stereo<Vector3d> sights;
  for (const int i : kSides)
    sights[i] = station.faces[i] * station.about_turn *
                (position - rig_.Position(station.cameras[i])).normalized();
  const Vector3d facing = (sights[0] + sights[1]).normalized();
  Vector3d normal = facing;
  const double max_tilt = kInside * Radians(reach_.max_tilt_deg);
  if (const double asked = at.segment<2>(Placement::kTilt).norm(); asked > 0) {
    const Vector3d lean = RotationBetween(Vector3d::UnitZ(), facing) *
                          Vector3d(at[Placement::kTilt], at[Placement::kTilt + 1], 0) / asked;
    double tilt = asked * max_tilt;
    for (const Vector3d& sight : sights) {
      // The cosine of the angle to this line of sight is amplitude * cos(tilt - phase).
      const double amplitude = std::hypot(sight.dot(facing), sight.dot(lean));
      const double phase = std::atan2(sight.dot(lean), sight.dot(facing));
      tilt = std::min(tilt, phase + std::acos(std::min(std::cos(max_tilt) / amplitude, 1.0)));
    }
    tilt = std::max(tilt, 0.0);
    at.segment<2>(Placement::kTilt) *= tilt / (asked * max_tilt);
    normal = std::cos(tilt) * facing + std::sin(tilt) * lean;
  }
  const double roll =
      Radians(reach_.upright_deg + kInside * at[Placement::kRoll] * reach_.max_roll_deg);
  const Matrix3d rotation = station.about_turn * RotationBetween(Vector3d::UnitZ(), normal) *
                            RotationFromVector({0, 0, roll});
  return {rotation, position - rotation * centre_};
}

bool PoseSpace::InView(const Station& station, const Pose& left_from_target) const {
  return (!reach_.depth_binds_all || reach_.depth_mm.Contains((left_from_target * centre_).z())) &&
         std::ranges::all_of(station.cameras,
                             [&](int side) { return sightlines_.Sees(side, left_from_target); });
}

bool PoseSpace::Allows(const Pose& left_from_target) const {
  return std::ranges::any_of(stations_, [&](const Station& station) {
    const double roll_deg = std::remainder(
        Degrees(RollRad(station.about_turn * left_from_target.rotation)) - reach_.upright_deg, 360);
    return station.depth_mm.Contains(
               (station.rig_from_first.Inverse() * (left_from_target * centre_)).z()) &&
           std::abs(roll_deg) <= reach_.max_roll_deg && InView(station, left_from_target);
  });
}

std::optional<Pose> PoseSpace::Realise(Placement& placement) const {
  const auto station = std::ranges::find(stations_, placement.cameras, &Station::cameras);
  if (station == stations_.end()) return std::nullopt;
  Vector6d& at = placement.at;
  for (const int bounded : {Placement::kDepth, Placement::kRoll})
    at[bounded] = std::clamp(at[bounded], -1.0, 1.0);
  if (const Pose pose = ToPose(*station, at); InView(*station, pose)) return pose;

  // Give up position first, and tilt only if the middle does not allow it either.
  for (const int first : {Placement::kPosition, Placement::kTilt}) {
    const Vector6d outside = at;
    at.segment<2>(first).setZero();
    Pose pose = ToPose(*station, at);
    if (!InView(*station, pose)) {
      at.segment<2>(Placement::kTilt) = outside.segment<2>(Placement::kTilt);
      continue;
    }
    constexpr int kHalvings = 8;
    Interval scale{0, 1};
    for (int halving = 0; halving < kHalvings; ++halving) {
      Vector6d trial = outside;
      trial.segment<2>(first) *= scale.At(0.5);
      const Pose trial_pose = ToPose(*station, trial);
      if (InView(*station, trial_pose)) {
        scale.min = scale.At(0.5);
        at = trial;
        pose = trial_pose;
      } else {
        scale.max = scale.At(0.5);
      }
    }
    return pose;
  }
  return std::nullopt;
}

Placement PoseSpace::RandomPlacement(Random& random) const {
  Placement placement{stations_[PairCount() > 1 ? random.Index(PairCount()) : 0].cameras};
  constexpr double kBeyondReach = 1.3;
  for (double& coordinate : placement.at) coordinate = random.Uniform(-kBeyondReach, kBeyondReach);
  return placement;
}

}  // namespace ghostboard
