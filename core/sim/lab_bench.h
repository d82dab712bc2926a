#pragma once

#include <opencv2/core/mat.hpp>

#include "core/sim/rig_presets.h"

namespace ghostboard {

/// What one camera sees behind the target, as a reflectance from 0 to 1: a slotted table, a tensile
/// tester with a speckled specimen, and some clutter. It is traced from one scene for both cameras.
cv::Mat1f PaintLabBench(const RigPreset& preset, int side);

}  // namespace ghostboard
