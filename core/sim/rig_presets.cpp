#include "core/sim/rig_presets.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/geometry/common_view.h"
#include "core/geometry/linear_algebra.h"
#include "core/plan/pose_space.h"
#include "core/sim/bench_presets.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

Pose FromDegrees(const Vector3d& rotation_deg, const Vector3d& translation_mm) {
  return {RotationFromVector(Radians(1) * rotation_deg), translation_mm};
}

Target Chessboard(int columns, int rows, double pitch_mm) {
  return {.kind = TargetKind::kChessboard, .columns = columns, .rows = rows, .pitch_mm = pitch_mm};
}

RigPreset TelePreset() {
  const Camera left{.size = {2048, 2048},
                    .lens = LensModel::kBrown4,
                    .fx = 10221.8,
                    .fy = 10191.7,
                    .cx = 965.8,
                    .cy = 974.0,
                    .distortion = {0.330, 30.356, -0.012, 0.002}};
  const Camera right{.size = {2048, 2048},
                     .lens = LensModel::kBrown4,
                     .fx = 10063.6,
                     .fy = 10079.5,
                     .cx = 904.3,
                     .cy = 943.1,
                     .distortion = {0.403, -0.313, -0.012, 0.006}};
  return {.name = "tele",
          .rig = {{left, right}, FromDegrees({-0.174, 8.314, 1.023}, {-80, 1.1, 9.4})},
          .target = Chessboard(11, 8, 5),
          .depth_mm = {510, 590},
          .volume_depth_mm = {530, 570}};
}

RigPreset LabPreset() {
  const Camera left{.size = {.width = 2448, .height = 2048},
                    .lens = LensModel::kBrown4,
                    .fx = 3100,
                    .fy = 3100,
                    .cx = 1231,
                    .cy = 1015,
                    .distortion = {-0.11, 0.09, 0.0003, -0.0002}};
  Camera right = left;
  right.cx = 1212;
  right.cy = 1034;
  right.distortion = {-0.1, 0.07, -0.0002, 0.0004};
  return {.name = "lab",
          .rig = {{left, right}, Converging(24, 700)},
          .target = Chessboard(10, 7, 17),
          .depth_mm = {.min = 600, .max = 800},
          .volume_depth_mm = {.min = 650, .max = 750}};
}

std::vector<RigPreset> MakePresets() {
  const Camera small{.size = {640, 480},
                     .lens = LensModel::kBrown4,
                     .fx = 800,
                     .fy = 800,
                     .cx = 320,
                     .cy = 240,
                     .distortion = {0.01, 0.1}};
  const Rig paper{{small, small},
                  {RotationFromVector({-0.003, -0.303, -0.017}), {440.3, -6.2, 25.1}}};
  const Camera large{.size = {2048, 2048},
                     .lens = LensModel::kBrown4,
                     .fx = 4500,
                     .fy = 4500,
                     .cx = 1024,
                     .cy = 1024,
                     .distortion = {-0.08, 0.1}};
  const Rig bench{{large, large}, FromDegrees({-0.39, 19.2, -0.53}, {-385, -5.8, 72})};
  // The paper's 5 mm squares would be under 3 px wide in its simulated rig, so they are 50 mm here.
  std::vector<RigPreset> presets = {{.name = "paper",
                                     .rig = paper,
                                     .target = Chessboard(9, 6, 50),
                                     .depth_mm = {1100, 1800},
                                     .volume_depth_mm = {1300, 1600}},
                                    {.name = "low",
                                     .rig = bench,
                                     .target = Chessboard(11, 8, 18),
                                     .depth_mm = {1000, 1350},
                                     .volume_depth_mm = {1100, 1250}},
                                    {.name = "high",
                                     .rig = bench,
                                     .target = Chessboard(11, 8, 36),
                                     .depth_mm = {1000, 1350},
                                     .volume_depth_mm = {1100, 1250}},
                                    TelePreset(),
                                    LabPreset()};
  for (RigPreset& preset : presets) preset.flaws = Flaws();
  // A cabinet behind and to the right of the specimen, for the demonstration to work round.
  std::ranges::find(presets, "low", &RigPreset::name)->surroundings.solids = {
      {Vector3d(120, -150, 40), Vector3d(420, 400, 260)}};
  return presets;
}

}  // namespace

const std::vector<RigPreset>& RigPresets() {
  static const std::vector<RigPreset> kPresets = MakePresets();
  return kPresets;
}

const std::vector<RigPreset>& AllPresets() {
  static const std::vector<RigPreset> kAll = [] {
    std::vector<RigPreset> all = RigPresets();
    all.insert(all.end(), BenchPresets().begin(), BenchPresets().end());
    all.insert(all.end(), RigsOfAnyCount().begin(), RigsOfAnyCount().end());
    return all;
  }();
  return kAll;
}

const RigPreset& PresetNamed(std::string_view name) {
  std::vector<std::string> names;
  for (const RigPreset& preset : AllPresets()) {
    if (preset.name == name) return preset;
    names.push_back(preset.name);
  }
  throw InputError(fmt::format("There is no virtual rig called '{}'.", Excerpt(name)),
                   fmt::format("The rigs are {}.", Listed(names)));
}

std::vector<Target> TargetsFor(const RigPreset& preset) {
  std::vector<Target> targets = {preset.target};
  // Only a ChArUco board has a back.
  if (preset.target.IsTwoSided()) return targets;
  for (const char* spec :
       {"dots:9x7:1mm:origin=2,1:arms=5,4", "charuco:7x5:1mm:marker=0.72mm:dict=4x4_50",
        "circles:9x7:1mm", "acircles:5x7:1mm"}) {
    const Target unit = ParseTargetSpec(spec);
    targets.push_back(
        Scaled(unit, PatternBounds(preset.target).sizes().x() / PatternBounds(unit).sizes().x()));
  }
  return targets;
}

bool TargetSuitsRig(const RigPreset& preset) {
  return PoseSpace(preset.rig, preset.target,
                   {.depth_mm = preset.depth_mm, .min_pitch_px = LeastPitchPx(preset.target)})
      .Allows(HomePose(preset));
}

Pose HomePose(const RigPreset& preset) {
  const Vector3d middle =
      Centroid(CommonViewAtDepth(preset.rig, preset.volume_depth_mm.At(0.5), 20));
  const Matrix3d rotation = RotationBetween(Vector3d::UnitZ(), MeanLineOfSight(preset.rig, middle));
  return {rotation, middle - rotation * TargetCentre(preset.target)};
}

Vector3d FacingDirection(const RigPreset& preset, const Vector3d& point, CameraSet cameras) {
  Vector3d sum = Vector3d::Zero();
  for (const int side : Members(cameras)) {
    const Vector3d sight = (point - preset.rig.Position(side)).normalized();
    sum += (preset.target.IsTwoSided() && sight.z() < 0 ? -1 : 1) * sight;
  }
  return sum.normalized();
}

Pose RoomPose(const RigPreset& preset) {
  return HomePose(preset) * Pose{Matrix3d::Identity(), TargetCentre(preset.target)};
}

Pose Converging(double angle_deg, double distance_mm) {
  const Vector3d crossing(0, 0, distance_mm);
  const Matrix3d rotation = RotationFromVector(Radians(angle_deg) * Vector3d::UnitY());
  return {rotation, crossing - rotation * crossing};
}

RelativePoseError CompareRelativePose(const Pose& estimate, const Pose& truth) {
  // 100 |t - t'| / ((|t| + |t'|) / 2).
  return {.rotation_deg = Degrees(RotationAngle(estimate.rotation, truth.rotation)),
          .translation_percent = 200 * (estimate.translation - truth.translation).norm() /
                                 (estimate.translation.norm() + truth.translation.norm())};
}

}  // namespace ghostboard
