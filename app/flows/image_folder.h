#pragma once

#include "app/ui/window/shell.h"
#include "core/guide/settings.h"

namespace ghostboard {

/// Asks for a folder of images and their target, calibrates, and shows the result.
void CalibrateImageFolder(Shell& shell, const Settings& settings);

}  // namespace ghostboard
