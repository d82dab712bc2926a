#pragma once

#include <memory>
#include <string>

#include "core/capture/stream.h"

namespace ghostboard {

/// A V4L2 device such as /dev/video0. It is put back as it was when the stream ends. Throws
/// InputError, and BandwidthError if that is the cause.
std::unique_ptr<Stream> OpenV4l2(const std::string& device, const CameraSettings& settings);

}  // namespace ghostboard
