#pragma once

#include "core/guide/cue.h"
#include "core/target/target.h"
#include "render/meshes.h"

namespace ghostboard {

/// 3D arrows on the live target that show a motion, in the frame of the camera that sees it.
/// `camera_from_room` turns the operator's directions into that camera's.
Mesh CueArrows(Motion motion, const Target& target, const Pose& camera_from_target,
               Matrix3d camera_from_room, bool from_behind);

}  // namespace ghostboard
