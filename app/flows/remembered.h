#pragma once

#include "app/ui/shell.h"
#include "core/io/settings.h"

// The user's settings. A failure is told in the window, and never stops the work.

namespace ghostboard {

Settings RecallSettings(Shell& shell);
void Remember(Shell& shell, const Settings& settings);

/// For CameraSettings::on_left_changed. The window may have gone by then.
void PrintLeftChanged(const std::string& warning);

}  // namespace ghostboard
