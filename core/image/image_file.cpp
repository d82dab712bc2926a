#include "core/image/image_file.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/files/limits.h"
#include "core/image/png.h"
#include "core/image/tiff_file.h"
#include "core/image/video_loader.h"

namespace ghostboard {
namespace {

constexpr std::string_view kJpegEnd = "\xFF\xD9";
constexpr unsigned char kJpegScanMarker = 0xDA;

/// The JPEG decoder paints what is missing grey and reports success.
bool IsCutShortJpeg(std::string_view bytes) {
  if (!bytes.starts_with(kJpegStart)) return false;
  // Skip the segments before the first scan: a thumbnail among them has an end marker of its own.
  std::size_t at = kJpegStart.size();
  const auto byte = [&](std::size_t offset) {
    return static_cast<unsigned char>(bytes[at + offset]);
  };
  while (at + 4 <= bytes.size() && byte(0) == 0xFF && byte(1) != kJpegScanMarker)
    at += byte(1) == 0xFF ? 1 : 2 + 256 * byte(2) + byte(3);
  const std::size_t end = bytes.rfind(kJpegEnd);
  return end == std::string_view::npos || end < at;
}

/// The usual kinds, for which the video module need not be loaded. Empty for any other.
cv::Mat DecodeUsual(const Path& path, std::string_view bytes, Shades shades) {
  if (bytes.starts_with(kJpegStart))
    return DecodeJpeg({reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()}, shades,
                      kMostImagePixels);
  if (bytes.starts_with("\x89PNG")) return DecodePng(bytes);
  if (!bytes.starts_with("II") && !bytes.starts_with("MM")) return {};
  const TiffFile file = OpenTiff(path);
  if (!file || !IsPlainPage(file)) return {};
  const auto [width, height] = PageSize(file);
  return height > 0 && width <= kMostImagePixels / height ? ReadPlainPage(file) : cv::Mat();
}

}  // namespace

bool LooksLikeImage(const Path& path) {
  constexpr auto kExtensions = std::to_array<std::string_view>(
      {".png", ".jpg", ".jpeg", ".jpe", ".tif", ".tiff", ".bmp", ".pgm", ".ppm", ".pnm"});
  return !IsHidden(path) && std::ranges::count(kExtensions, LowerExtension(path)) > 0;
}

cv::Mat ReadImage(const Path& path, Shades shades) {
  // OpenCV counts a buffer's bytes in an int.
  constexpr std::uintmax_t kMostBytes = 2000U << 20U;
  std::string bytes = ReadFile(path, kMostBytes);
  if (IsCutShortJpeg(bytes))
    throw InputError(fmt::format("{} is cut short.", path.string()), "Copy it again.");
  cv::Mat image = DecodeUsual(path, bytes, shades);
  if (image.empty() && !bytes.empty()) image = LoadVideoLibrary().DecodeImage(bytes);
  if (image.empty())
    throw InputError(fmt::format("{} is damaged or is not an image.", path.string()),
                     "Copy or export it again.");
  return image;
}

void WriteLosslessImage(const Path& path, const cv::Mat& image) {
  WriteFileDurably(path, path.extension() == ".tif" ? EncodeTiff(image) : EncodePng(image));
}

}  // namespace ghostboard
