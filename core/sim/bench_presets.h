#pragma once

#include "core/sim/rig_presets.h"

namespace ghostboard {

/// Benches at which guidance can fail: views from 30 mm to 2 m, shallow focus, things in the way,
/// glare, thumbs, and cameras that run freely. Their users give no depths.
const std::vector<RigPreset>& BenchPresets();

/// Open benches with one camera, with three and four in an arc, and with a pair on either side of
/// the specimen.
const std::vector<RigPreset>& RigsOfAnyCount();

}  // namespace ghostboard
