#pragma once

#include "app/ui/shell.h"
#include "core/guide/pipeline.h"
#include "core/sim/rig_presets.h"

namespace ghostboard {

struct DemonstrationOptions {
  RigPreset preset = PresetNamed("low");
  std::uint64_t seed = 1;
  Path workspace{};  ///< Of the first run. Without one, and for later runs, nothing is kept.
  bool once = false;
};

/// Plays run after run until the user leaves. Returns the first one's last snapshot.
std::shared_ptr<const Snapshot> Demonstrate(Shell& shell, DemonstrationOptions options);

std::string ScoreAgainstTruth(const StereoRig& truth, const Calibration& calibration);

}  // namespace ghostboard
