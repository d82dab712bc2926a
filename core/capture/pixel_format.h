#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "core/geometry/camera.h"
#include "core/image/mosaic.h"

namespace ghostboard {

enum class Packing {
  kWhole,    ///< One byte to a pixel, or two with the low one first.
  kBits,     ///< A stream of bits, the lowest first, as in Mono12p.
  kNibbles,  ///< Two pixels' high bytes with their low nibbles between, as in Mono12Packed.
  kRgb,
  kBgr,
};

/// A format of GenICam's Pixel Format Naming Convention.
struct PixelFormat {
  std::string name;
  std::uint32_t code = 0;
  Packing packing = Packing::kWhole;
  Mosaic mosaic = Mosaic::kNone;

  /// As sent: Mono12 takes 16.
  [[nodiscard]] int BitsPerPixel() const { return static_cast<int>(code >> 16U & 0xFFU); }
};

/// Those that can be read, in the order in which to choose from them.
std::span<const PixelFormat> PixelFormats();

/// In any case. Throws InputError.
PixelFormat ParsePixelFormat(std::string_view name);

/// Memory for a camera to fill, of the type that lets DecodePixels share it.
cv::Mat AllocatePayload(const PixelFormat& format, int bytes);

/// The image that starts `offset` bytes into a payload and has `padding` bytes after each row.
/// Values are the sensor's own: 12 bits stay 0 to 4095. Empty if the payload is too short.
cv::Mat DecodePixels(const PixelFormat& format, const cv::Mat& payload, int offset, ImageSize size,
                     int padding);

}  // namespace ghostboard
