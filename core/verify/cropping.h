#pragma once

#include "core/result/calibration_file.h"

namespace ghostboard {

/// The camera that reads out only a window of its sensor, and then joins `binning` pixels each way.
Camera Cropped(const Camera& camera, const Region& window, int binning);

/// With a window for each camera, or one for all. Every ray stays as it was, and a whole
/// calibration's errors become those of what the windows see. Throws InputError if a window leaves
/// its image, or if they share no view.
LoadedRig Cropped(const LoadedRig& loaded, std::vector<Region> windows, int binning = 1);

/// As `crop --to` takes them.
std::string WindowsText(const std::vector<Region>& windows);

}  // namespace ghostboard
