#include "core/io/image_file.h"

#include <fmt/core.h>
#include <opencv2/imgcodecs.hpp>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/text.h"

namespace ghostboard {
namespace {

/// The JPEG decoder paints what is missing grey and reports success.
bool IsCutShortJpeg(std::string_view bytes) {
  if (!bytes.starts_with("\xFF\xD8")) return false;
  // Skip the segments before the first scan: a thumbnail among them has an end marker of its own.
  std::size_t at = 2;
  const auto byte = [&](std::size_t offset) {
    return static_cast<unsigned char>(bytes[at + offset]);
  };
  while (at + 4 <= bytes.size() && byte(0) == 0xFF && byte(1) != 0xDA)
    at += byte(1) == 0xFF ? 1 : 2 + 256 * byte(2) + byte(3);
  return bytes.find("\xFF\xD9", at) == std::string_view::npos;
}

}  // namespace

bool LooksLikeImage(const Path& path) {
  constexpr auto kExtensions = std::to_array<std::string_view>(
      {".png", ".jpg", ".jpeg", ".jpe", ".tif", ".tiff", ".bmp", ".pgm", ".ppm", ".pnm"});
  return !path.filename().string().starts_with('.') &&
         std::ranges::count(kExtensions, ToLower(path.extension().string())) > 0;
}

cv::Mat ReadImage(const Path& path, Shades shades) {
  constexpr std::uintmax_t kMostBytes = 2000U << 20U;
  std::string bytes = ReadFile(path, kMostBytes);
  if (IsCutShortJpeg(bytes))
    throw InputError(fmt::format("{} is cut short.", path.string()), "Copy it again.");
  cv::Mat image;
  try {
    const bool grey = shades == Shades::kGreyWillDo && bytes.starts_with("\xFF\xD8");
    image = cv::imdecode(
        cv::Mat(1, static_cast<int>(bytes.size()), CV_8U, bytes.data()),
        grey ? cv::IMREAD_GRAYSCALE | cv::IMREAD_IGNORE_ORIENTATION : cv::IMREAD_UNCHANGED);
  } catch (const cv::Exception&) {
    image.release();
  }
  if (image.empty())
    throw InputError(fmt::format("{} is damaged or is not an image.", path.string()),
                     "Copy or export it again.");
  // OpenCV inverts only images of up to 8 bits itself.
  if (image.depth() == CV_16U && IsMinIsWhiteTiff(path)) cv::bitwise_not(image, image);
  return image;
}

void WriteLosslessImage(const Path& path, const cv::Mat& image) {
  std::vector<unsigned char> bytes;
  cv::imencode(path.extension() == ".tif" ? ".tif" : ".png", image, bytes);
  WriteFileDurably(path, std::string(bytes.begin(), bytes.end()));
}

}  // namespace ghostboard
