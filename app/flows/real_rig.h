#pragma once

#include <memory>

#include "app/ui/window/shell.h"
#include "core/guide/guide_options.h"
#include "core/guide/pipeline.h"
#include "core/guide/settings.h"

namespace ghostboard {

/// The cameras of the settings, open, and how to guide with them.
struct RealRig {
  /// The settings must have a target. Throws InputError.
  RealRig(Shell& shell, const Settings& settings);

  std::unique_ptr<FrameSource> source;
  GuideOptions options;
};

/// But for the image sizes. The settings must have a target. Throws InputError.
GuideOptions GuideOptionsFrom(const Settings& settings);
/// The settings as they were for a workspace, as far as it tells. Today's could be another rig's.
Settings AsItWas(Settings settings, const Path& folder);

/// Runs some guidance in a workspace, and keeps in the settings what it changed of them. `guide`
/// may give null.
void RememberRun(Shell& shell, Settings& settings, const Path& workspace,
                 const std::function<std::shared_ptr<const Snapshot>()>& guide);

/// Asks whether one camera holds both views, though its image does not look so.
bool ConfirmSideBySide(Shell& shell);

/// Set-up, guidance and result, in a new workspace.
void CalibrateRealRig(Shell& shell, Settings& settings);
/// Carries on in a workspace that the user chooses, the last one by default.
void ResumeCalibration(Shell& shell, Settings& settings);

}  // namespace ghostboard
