#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/capture/stream.h"

namespace ghostboard {

/// Whether this build can open them.
bool HasGenicam();
inline constexpr const char* kInsteadOfGenicam =
    "Let the camera's own program save the pairs, and use 'ghostboard guide --watch'.";

/// USB3 Vision cameras, and GigE Vision ones too if asked: looking for those broadcasts.
std::vector<CameraEntry> ListGenicamCameras(bool gige);

/// `id` is one that Aravis knows the camera by. Throws InputError.
std::unique_ptr<Stream> OpenGenicam(const std::string& id, const CameraSettings& settings);

}  // namespace ghostboard
