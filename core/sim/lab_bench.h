#pragma once

#include <opencv2/core/mat.hpp>

#include "core/sim/rig_presets.h"

namespace ghostboard {

struct Scenery {
  cv::Mat1f reflectance;  ///< From 0 to 1.
  /// Of the preset's solids, and 0 elsewhere. Empty if it has none.
  cv::Mat1f solid_depths_mm;
};

/// What one camera sees without the target: the preset's solids, and behind them a slotted table, a
/// tensile tester with a speckled specimen, and some clutter. It is traced from one scene for all
/// cameras.
Scenery PaintLabBench(const RigPreset& preset, int side);

}  // namespace ghostboard
