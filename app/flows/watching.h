#pragma once

#include "app/ui/window/shell.h"
#include "core/guide/pipeline.h"
#include "core/guide/settings.h"
#include "core/watch/screen_box.h"

namespace ghostboard {

struct WatchOptions {
  Path folder;
  Path workspace;
  GuideOptions guide;  ///< But for the image sizes.
  std::optional<Stereo<ScreenBox>> live_views{};
  bool exit_when_done = false;
};

/// Throws InputError if the folder cannot be watched with that workspace.
void RequireWatchable(const Path& folder, const Path& workspace);

/// Guides by the pairs that another program saves. Returns the last snapshot, or null if the user
/// left before there was a pair. Throws InputError.
std::shared_ptr<const Snapshot> GuideFromFolder(Shell& shell, WatchOptions options);

/// The same, after asking for the folder and the target.
void WatchAFolder(Shell& shell, Settings& settings);
/// Carries on in a workspace whose pairs came from that folder.
void ResumeWatching(Shell& shell, Settings& settings, const Path& workspace, const Path& folder);

}  // namespace ghostboard
