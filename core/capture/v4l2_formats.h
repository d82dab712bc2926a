#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "core/capture/stream.h"

// V4L2's pixel formats, by their four-character codes.

namespace ghostboard {

bool CanDecodeV4l2(std::uint32_t format);
bool IsCompressedV4l2(std::uint32_t format);
/// "YUYV".
std::string V4l2FormatName(std::uint32_t format);

/// An image of its own and its mosaic, at the format's full depth. It is empty if the bytes are too
/// few or make no image of that size. `stride` is the bytes of a row, or 0.
Frame DecodeV4l2(std::uint32_t format, std::span<std::uint8_t> bytes, ImageSize size, int stride);

}  // namespace ghostboard
