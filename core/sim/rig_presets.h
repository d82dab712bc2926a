#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/base/numbers.h"
#include "core/sim/flaws.h"
#include "core/sim/surroundings.h"
#include "core/target/target.h"

namespace ghostboard {

/// A rig to simulate, with the target and the depths that its user would choose.
struct RigPreset {
  std::string name;
  Rig rig;
  Target target;
  Interval depth_mm;         ///< Of the target's centre.
  Interval volume_depth_mm;  ///< Of the specimen.
  Flaws flaws = Flaws::None();
  Surroundings surroundings{};
  bool depths_told = true;  ///< Whether the guide is given the ranges of depth.
};

/// The rigs of Tan et al.: "paper" (their simulation), "low" and "high" (one rig, with a target
/// that fills little or much of the view) and "tele" (their high-temperature test). Then "lab", a
/// usual 5 MP DIC rig. All have every flaw.
const std::vector<RigPreset>& RigPresets();

/// Those, then the benches, and then the rigs of other than two cameras.
const std::vector<RigPreset>& AllPresets();

/// Throws InputError for an unknown name.
const RigPreset& PresetNamed(std::string_view name);

/// A target of each kind, the preset's own first, all about as wide as that.
std::vector<Target> TargetsFor(const RigPreset& preset);

/// Whether the cameras can detect the preset's target in the middle of the view.
bool TargetSuitsRig(const RigPreset& preset);

/// The target upright in the middle of the preset's common view, facing between the cameras.
Pose HomePose(const RigPreset& preset);

/// The target's z when it is shown to those cameras at that point. A two-sided board keeps its
/// front to camera 0's side.
Vector3d FacingDirection(const RigPreset& preset, const Vector3d& point, CameraSet cameras);
/// left_from_room, for the preset's Surroundings.
Pose RoomPose(const RigPreset& preset);

/// right_from_left for cameras whose axes meet at the same distance from both.
Pose Converging(double angle_deg, double distance_mm);

/// How far a relative pose is from the truth, by the paper's two measures.
struct RelativePoseError {
  double rotation_deg = 0;
  double translation_percent = 0;  ///< The length of the difference, over the mean baseline.
};

RelativePoseError CompareRelativePose(const Pose& estimate, const Pose& truth);

}  // namespace ghostboard
