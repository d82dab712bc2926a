#pragma once

#include "app/ui/window/shell.h"
#include "core/guide/settings.h"

// The user's settings. A failure is told in the window, and never stops the work.

namespace ghostboard {

Settings RecallSettings(Shell& shell);
void Remember(Shell& shell, const Settings& settings);

}  // namespace ghostboard
