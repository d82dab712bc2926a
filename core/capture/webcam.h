#pragma once

#include "core/capture/webcam_driver.h"

namespace ghostboard {

/// The camera is put back as it was when the stream ends. Throws InputError, and BandwidthError if
/// that is the cause.
std::unique_ptr<Stream> OpenWebcam(const WebcamAddress& address, const CameraSettings& settings);

}  // namespace ghostboard
