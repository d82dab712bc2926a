#pragma once

#include "core/capture/linux/aravis.h"
#include "core/capture/pixel_format.h"

// These set a camera, and return what it then has. They throw InputError, beginning with `name`.

namespace ghostboard {

/// The one asked for, or else the camera's present one, or else the first that can be read.
PixelFormat ChoosePixelFormat(ArvCamera* camera, const std::string& name,
                              const std::optional<PixelFormat>& asked);

/// One of that size in the middle of the sensor, or else the camera's present one.
cv::Rect ChooseRegion(ArvCamera* camera, const std::string& name,
                      const std::optional<ImageSize>& size);

}  // namespace ghostboard
