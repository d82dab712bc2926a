#include "core/image/tiff_file.h"

#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>
#include <tiffio.hxx>

#include <cstring>
#include <mutex>
#include <sstream>

#include "core/geometry/camera.h"
#include "core/image/binary_numbers.h"

namespace ghostboard {
namespace {

/// The OpenCV depth that holds the page's samples.
std::optional<int> SampleDepth(const TiffFile& file) {
  const int bits = TagOf<std::uint16_t>(file, TIFFTAG_BITSPERSAMPLE);
  const int format = TagOf<std::uint16_t>(file, TIFFTAG_SAMPLEFORMAT);
  if (format == SAMPLEFORMAT_IEEEFP) return bits == 32 ? std::optional(CV_32F) : std::nullopt;
  if (format == SAMPLEFORMAT_INT) return bits == 16 ? std::optional(CV_16S) : std::nullopt;
  if (bits < 8 || bits > 16) return std::nullopt;
  return bits == 8 ? CV_8U : CV_16U;
}

/// A grey or RGB page at its own depth, from its strips or tiles. Empty if it is damaged.
cv::Mat ReadSamples(const TiffFile& file, ImageSize size, int type) {
  const int bits = TagOf<std::uint16_t>(file, TIFFTAG_BITSPERSAMPLE);
  const bool tiled = TIFFIsTiled(file.get()) != 0;
  const std::int64_t width = tiled ? TagOf<std::uint32_t>(file, TIFFTAG_TILEWIDTH) : size.width;
  const std::int64_t height =
      tiled ? TagOf<std::uint32_t>(file, TIFFTAG_TILELENGTH)
            : std::min<std::int64_t>(TagOf<std::uint32_t>(file, TIFFTAG_ROWSPERSTRIP), size.height);
  // A tile may reach past the page, but a header must not claim far more memory that way.
  constexpr int kLargestSpareTile = 1024;
  constexpr int kLongestSide = 1 << 20;
  if (std::min(width, height) < 1 || size.Longest() > kLongestSide ||
      width > size.width + kLargestSpareTile || height > size.height + kLargestSpareTile)
    return {};
  const std::int64_t row_bytes = (width * CV_MAT_CN(type) * bits + 7) / 8;
  // These are not cleared, so a header that lies takes up addresses only.
  cv::Mat1b bytes(static_cast<int>(height), static_cast<int>(row_bytes));
  cv::Mat page(size.height, size.width, type);
  std::uint32_t piece = 0;
  for (int top = 0; top < size.height; top += bytes.rows) {
    for (int left = 0; left < size.width; left += static_cast<int>(width), ++piece) {
      const int rows = std::min(bytes.rows, size.height - top);
      const std::size_t columns = std::min<std::int64_t>(width, size.width - left);
      const auto read = tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
      if (read(file.get(), piece, bytes.data, height * row_bytes) < rows * row_bytes) return {};
      for (int row = 0; row < rows; ++row) {
        if (bits % 8 == 0)
          std::memcpy(page.ptr(top + row, left), bytes[row], columns * page.elemSize());
        else
          UnpackBits({bytes[row], bytes.step[0]}, bits,
                     {page.ptr<std::uint16_t>(top + row, left), columns * page.channels()});
      }
    }
  }
  return page;
}

template <typename Letter>
TIFF* OpenByName(const Letter* name) {
  // Not mapped into memory, where a long file would stay.
  constexpr const char* kMode = "rm";
  if constexpr (std::is_same_v<Letter, wchar_t>)
    return TIFFOpenW(name, kMode);
  else
    return TIFFOpen(name, kMode);
}

}  // namespace

TiffFile OpenTiff(const Path& path) {
  static std::once_flag silenced;
  std::call_once(silenced, [] {
    TIFFSetErrorHandler(nullptr);
    TIFFSetWarningHandler(nullptr);
  });
  return {OpenByName(path.c_str()), TIFFClose};
}

std::pair<std::int64_t, std::int64_t> PageSize(const TiffFile& file) {
  return {TagOf<std::uint32_t>(file, TIFFTAG_IMAGEWIDTH),
          TagOf<std::uint32_t>(file, TIFFTAG_IMAGELENGTH)};
}

bool IsPlainPage(const TiffFile& file) {
  const std::optional<int> depth = SampleDepth(file);
  const int channels = TagOf<std::uint16_t>(file, TIFFTAG_SAMPLESPERPIXEL);
  const int shades = TagOf<std::uint16_t>(file, TIFFTAG_PHOTOMETRIC);
  if (channels == 1)
    return depth && (shades == PHOTOMETRIC_MINISBLACK || shades == PHOTOMETRIC_MINISWHITE ||
                     shades == PHOTOMETRIC_CFA);
  return depth && depth != CV_16S && (channels == 3 || channels == 4) &&
         shades == PHOTOMETRIC_RGB &&
         TagOf<std::uint16_t>(file, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG;
}

cv::Mat ReadPlainPage(const TiffFile& file) try {
  const int depth = *SampleDepth(file);
  const int channels = TagOf<std::uint16_t>(file, TIFFTAG_SAMPLESPERPIXEL);
  const auto [width, height] = PageSize(file);
  cv::Mat page = ReadSamples(file, {static_cast<int>(width), static_cast<int>(height)},
                             CV_MAKETYPE(depth, channels));
  if (page.empty()) return page;
  if (channels > 1)
    cv::cvtColor(page, page, channels == 3 ? cv::COLOR_RGB2BGR : cv::COLOR_RGBA2BGR);
  if (TagOf<std::uint16_t>(file, TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_MINISWHITE) {
    const bool is_unsigned = depth == CV_8U || depth == CV_16U;
    cv::subtract(is_unsigned ? (1 << TagOf<std::uint16_t>(file, TIFFTAG_BITSPERSAMPLE)) - 1 : 0,
                 page, page);
  }
  const int orientation = TagOf<std::uint16_t>(file, TIFFTAG_ORIENTATION);
  if (orientation == ORIENTATION_TOPRIGHT || orientation == ORIENTATION_BOTRIGHT)
    cv::flip(page, page, 1);
  if (orientation == ORIENTATION_BOTLEFT || orientation == ORIENTATION_BOTRIGHT)
    cv::flip(page, page, 0);
  return page;
} catch (const cv::Exception&) {
  // There was no room for what the header promises.
  return {};
}

std::string EncodeTiff(const cv::Mat& image) {
  cv::Mat pixels;
  if (image.channels() == 1)
    pixels = image;
  else
    cv::cvtColor(image, pixels, image.channels() == 3 ? cv::COLOR_BGR2RGB : cv::COLOR_BGRA2RGB);
  std::ostringstream bytes;
  TiffFile file(TIFFStreamOpen("image", static_cast<std::ostream*>(&bytes)), TIFFClose);
  const auto set = [&](std::uint32_t tag, int value) { TIFFSetField(file.get(), tag, value); };
  set(TIFFTAG_IMAGEWIDTH, pixels.cols);
  set(TIFFTAG_IMAGELENGTH, pixels.rows);
  set(TIFFTAG_BITSPERSAMPLE, 8 * static_cast<int>(pixels.elemSize1()));
  set(TIFFTAG_SAMPLESPERPIXEL, pixels.channels());
  set(TIFFTAG_SAMPLEFORMAT, pixels.depth() == CV_32F ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT);
  set(TIFFTAG_PHOTOMETRIC, pixels.channels() == 1 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB);
  set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  set(TIFFTAG_ROWSPERSTRIP, static_cast<int>(TIFFDefaultStripSize(file.get(), 0)));
  for (int row = 0; row < pixels.rows; ++row)
    TIFFWriteScanline(file.get(), pixels.ptr(row), row, 0);
  file.reset();
  return std::move(bytes).str();
}

}  // namespace ghostboard
