#pragma once

#include "core/capture/open_source.h"
#include "core/files/files.h"
#include "core/geometry/common_view.h"
#include "core/geometry/orientation.h"
#include "core/plan/clearance.h"
#include "core/target/target.h"

namespace ghostboard {

/// What the window remembers from one day to the next.
struct Settings {
  SourceOptions source;  ///< Of its camera settings, the size, the rate and `gige`.
  PerCamera<Orientation> orientations{};
  bool facing = false;  ///< The operator faces the cameras.
  std::optional<Target> target;
  Path intrinsics;
  std::optional<Interval> volume_depth_mm;
  /// These two belong to one run. They are read from its result when it is resumed, and not stored.
  std::optional<Region> region;
  std::optional<double> scale_sigma;
  std::optional<double> accuracy_um;
  std::optional<Clearance> clearance;
  std::optional<double> max_tilt_deg;
  bool sweep = false;
  bool sound = false;
  std::string monitor;  ///< For fullscreen guidance, by name. Empty to stay in the window.
  Path calibrations_folder;
  Path last_workspace;
  Path watched_folder;
  std::string trainee;
};

Path SettingsPath();

/// The defaults if there is no such file. Throws InputError if it cannot be read.
Settings ReadSettings(const Path& path);
/// Throws InputError.
void WriteSettings(const Path& path, const Settings& settings);

}  // namespace ghostboard
