#pragma once

#include <memory>

#include "app/ui/shell.h"
#include "core/guide/guide_options.h"
#include "core/io/settings.h"

namespace ghostboard {

/// The cameras of the settings, open, and how to guide with them.
struct RealRig {
  /// The settings must have a target. Throws InputError.
  RealRig(Shell& shell, const Settings& settings);

  std::unique_ptr<FrameSource> source;
  GuideOptions options;
};

/// Set-up, guidance and result, in a new workspace.
void CalibrateRealRig(Shell& shell, Settings& settings);
/// Carries on in a workspace that the user chooses, the last one by default.
void ResumeCalibration(Shell& shell, Settings& settings);

}  // namespace ghostboard
