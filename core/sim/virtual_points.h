#pragma once

#include <span>

#include "core/base/random.h"
#include "core/sim/rig_presets.h"
#include "core/solve/observations.h"

// An ideal rig without images, for experiments that need thousands of pairs. TrueRig has the flaws.

namespace ghostboard {

/// The points that fall inside each image, with Gaussian noise on each coordinate.
PerCamera<View> ProjectPoints(const Rig& rig, std::span<const Vector3d> points,
                              const Pose& left_from_target, double noise_px, Random& random);

/// One pair for each pose, named "1", "2" and so on.
Observations ObservePoses(const Rig& rig, const Target& target, std::span<const Pose> poses,
                          double noise_px, Random& random);

/// The paper's constrained random poses: turned by up to 30° about each axis, anywhere in the
/// common view, and not square to either optical axis. They are also within the planner's default
/// reach. Each is for two cameras that overlap, drawn at random.
std::vector<Pose> RandomPoses(const RigPreset& preset, int count, Random& random);

}  // namespace ghostboard
