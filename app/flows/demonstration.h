#pragma once

#include "app/ui/window/shell.h"
#include "core/guide/pipeline.h"
#include "core/sim/true_rig.h"

namespace ghostboard {

struct DemonstrationOptions {
  RigPreset preset = PresetNamed("low");
  /// Instead of the preset's. A workspace that is resumed keeps its own, and refuses others.
  std::optional<Flaws> flaws{};
  std::uint64_t seed = 1;
  Path workspace{};  ///< Of the first run. Without one, and for later runs, nothing is kept.
  bool once = false;
};

struct DemonstrationRun {
  TrueRig truth;
  std::shared_ptr<const Snapshot> last;
};

/// Plays run after run until the user leaves. Returns the first one.
DemonstrationRun Demonstrate(Shell& shell, DemonstrationOptions options);

std::string ScoreAgainstTruth(const TrueRig& truth, const Calibration& calibration);

}  // namespace ghostboard
