#include "core/capture/v4l2_formats.h"

#include <linux/videodev2.h>
#include <opencv2/imgproc.hpp>

#include "core/base/text.h"
#include "core/image/jpeg.h"

namespace ghostboard {
namespace {

struct V4l2Layout {
  std::uint32_t format = 0;
  int type = CV_8U;
  std::optional<cv::ColorConversionCodes> to_bgr{};
  bool chroma_below = false;  ///< Half as many rows again follow the brightness.
  Mosaic mosaic = Mosaic::kNone;
};

constexpr auto kV4l2Layouts = std::to_array<V4l2Layout>({
    {V4L2_PIX_FMT_GREY},
    {V4L2_PIX_FMT_Y10, CV_16U},
    {V4L2_PIX_FMT_Y12, CV_16U},
    {V4L2_PIX_FMT_Y16, CV_16U},
    {V4L2_PIX_FMT_BGR24, CV_8UC3},
    {V4L2_PIX_FMT_RGB24, CV_8UC3, cv::COLOR_RGB2BGR},
    {V4L2_PIX_FMT_XBGR32, CV_8UC4, cv::COLOR_BGRA2BGR},
    {V4L2_PIX_FMT_ABGR32, CV_8UC4, cv::COLOR_BGRA2BGR},
    {V4L2_PIX_FMT_YUYV, CV_8UC2, cv::COLOR_YUV2BGR_YUYV},
    {V4L2_PIX_FMT_UYVY, CV_8UC2, cv::COLOR_YUV2BGR_UYVY},
    {V4L2_PIX_FMT_NV12, CV_8U, cv::COLOR_YUV2BGR_NV12, true},
    {V4L2_PIX_FMT_NV21, CV_8U, cv::COLOR_YUV2BGR_NV21, true},
    {V4L2_PIX_FMT_YUV420, CV_8U, cv::COLOR_YUV2BGR_I420, true},
    {V4L2_PIX_FMT_YVU420, CV_8U, cv::COLOR_YUV2BGR_YV12, true},
    {V4L2_PIX_FMT_SBGGR8, CV_8U, {}, false, Mosaic::kBggr},
    {V4L2_PIX_FMT_SGBRG8, CV_8U, {}, false, Mosaic::kGbrg},
    {V4L2_PIX_FMT_SGRBG8, CV_8U, {}, false, Mosaic::kGrbg},
    {V4L2_PIX_FMT_SRGGB8, CV_8U, {}, false, Mosaic::kRggb},
});

cv::Mat DecodeMjpg(std::span<std::uint8_t> bytes) {
  // The decoder paints what is missing grey, and reports success. Zeros may follow the end marker.
  constexpr std::array<std::uint8_t, 2> kEnd = {0xFF, 0xD9};
  if (std::search(bytes.rbegin(), bytes.rend(), kEnd.rbegin(), kEnd.rend()) == bytes.rend())
    return {};
  constexpr std::int64_t kMostWebcamPixels = 200'000'000;
  return DecodeJpeg(bytes, Shades::kAsStored, kMostWebcamPixels);
}

}  // namespace

bool IsCompressedV4l2(std::uint32_t format) {
  return format == V4L2_PIX_FMT_MJPEG || format == V4L2_PIX_FMT_JPEG;
}

bool CanDecodeV4l2(std::uint32_t format) {
  return IsCompressedV4l2(format) ||
         std::ranges::count(kV4l2Layouts, format, &V4l2Layout::format) > 0;
}

std::string V4l2FormatName(std::uint32_t format) {
  std::string name;
  for (unsigned shift = 0; shift < 32; shift += 8)
    name += static_cast<char>(format >> shift & 0x7FU);
  return std::string(Trim(name));
}

Frame DecodeV4l2(std::uint32_t format, std::span<std::uint8_t> bytes, ImageSize size, int stride) {
  Frame frame;
  try {
    if (IsCompressedV4l2(format)) {
      const cv::Mat image = DecodeMjpg(bytes);
      if (ImageSize{image.cols, image.rows} == size) frame.image = image;
      return frame;
    }
    const V4l2Layout& layout = *std::ranges::find(kV4l2Layouts, format, &V4l2Layout::format);
    const int rows = layout.chroma_below ? size.height * 3 / 2 : size.height;
    const auto step =
        static_cast<std::size_t>(std::max(stride, size.width * CV_ELEM_SIZE(layout.type)));
    if (bytes.size() < step * rows) return frame;
    const cv::Mat raw(rows, size.width, layout.type, bytes.data(), step);
    frame.mosaic = layout.mosaic;
    if (layout.to_bgr)
      cv::cvtColor(raw, frame.image, *layout.to_bgr);
    else
      frame.image = raw.clone();
  } catch (const cv::Exception&) {
    frame.image.release();
  }
  return frame;
}

}  // namespace ghostboard
