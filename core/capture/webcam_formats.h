#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "core/capture/stream.h"

// Webcams' pixel formats, by the four-character codes that V4L2 gives them.

namespace ghostboard {

using FourCc = std::uint32_t;

constexpr FourCc FourCcOf(std::string_view name) {
  FourCc code = 0;
  for (std::size_t i = 4; i-- > 0;) code = code << 8 | static_cast<unsigned char>(name[i]);
  return code;
}
/// "YUYV".
std::string FourCcName(FourCc coding);

bool CanDecode(FourCc coding);
bool IsCompressed(FourCc coding);

/// An image of its own and its mosaic, at the format's full depth. It is empty if the bytes are too
/// few or make no image of that size. `stride` is the bytes of a row, or 0.
Frame DecodeWebcamFrame(FourCc coding, std::span<std::uint8_t> bytes, ImageSize size, int stride);

}  // namespace ghostboard
