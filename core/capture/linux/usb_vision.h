#pragma once

#include <filesystem>
#include <vector>

#include "core/capture/camera_settings.h"

namespace ghostboard {

/// The USB3 Vision cameras that this user may not open, which Aravis passes over in silence. Each
/// has its problem. `root` stands for "/".
std::vector<CameraEntry> ListForbiddenUsbCameras(const std::filesystem::path& root = "/");

}  // namespace ghostboard
