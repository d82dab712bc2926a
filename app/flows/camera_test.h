#pragma once

#include "app/ui/window/shell.h"
#include "core/guide/settings.h"

namespace ghostboard {

/// Runs the chosen cameras for some seconds, and shows the verdicts. Nothing else may have them
/// open.
void TestCameras(Shell& shell, const Settings& settings);

}  // namespace ghostboard
