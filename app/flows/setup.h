#pragma once

#include "app/flows/setup_feeds.h"
#include "app/ui/window/shell.h"
#include "core/guide/settings.h"

namespace ghostboard {

// The three pages of the set-up. Each changes the settings, and returns the way that the user left.
Way ChooseCameras(Shell& shell, SetupFeeds& feeds, Settings& settings);
Way AdjustImages(Shell& shell, SetupFeeds& feeds, Settings& settings);
Way DescribeRun(Shell& shell, SetupFeeds& feeds, Settings& settings);

/// Leads through them, and remembers the settings. Returns whether the user went to the end. The
/// cameras are free again by then.
bool SetUp(Shell& shell, Settings& settings);

}  // namespace ghostboard
