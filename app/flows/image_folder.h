#pragma once

#include "app/ui/shell.h"
#include "core/io/settings.h"

namespace ghostboard {

/// Asks for a folder of images and their target, calibrates, and shows the result.
void CalibrateImageFolder(Shell& shell, const Settings& settings);

}  // namespace ghostboard
