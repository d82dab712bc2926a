#pragma once

#include <opencv2/core/mat.hpp>

#include <span>
#include <string_view>

namespace ghostboard {

inline constexpr std::string_view kJpegStart = "\xFF\xD8";

/// A JPEG holds its grey levels apart from its colours, and gives them in half the time.
enum class Shades { kAsStored, kGreyWillDo };

/// Grey or BGR, whatever its EXIF orientation. What is missing at the end is painted grey. Empty if
/// it cannot be decoded, or has more than `most_pixels`.
cv::Mat DecodeJpeg(std::span<const std::uint8_t> bytes, Shades shades, std::int64_t most_pixels);

}  // namespace ghostboard
