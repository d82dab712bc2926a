#include "core/capture/webcam_formats.h"

#include <opencv2/imgproc.hpp>

#include "core/base/text.h"
#include "core/files/limits.h"
#include "core/image/jpeg.h"

namespace ghostboard {
namespace {

struct WebcamLayout {
  FourCc coding = 0;
  int type = CV_8U;
  std::optional<cv::ColorConversionCodes> to_bgr{};
  bool chroma_below = false;  ///< Half as many rows again follow the brightness.
  Mosaic mosaic = Mosaic::kNone;
};

constexpr auto kWebcamLayouts = std::to_array<WebcamLayout>({
    {FourCcOf("GREY")},
    {FourCcOf("Y10 "), CV_16U},
    {FourCcOf("Y12 "), CV_16U},
    {FourCcOf("Y16 "), CV_16U},
    {FourCcOf("BGR3"), CV_8UC3},
    {FourCcOf("RGB3"), CV_8UC3, cv::COLOR_RGB2BGR},
    {FourCcOf("XR24"), CV_8UC4, cv::COLOR_BGRA2BGR},
    {FourCcOf("AR24"), CV_8UC4, cv::COLOR_BGRA2BGR},
    {FourCcOf("YUYV"), CV_8UC2, cv::COLOR_YUV2BGR_YUYV},
    {FourCcOf("UYVY"), CV_8UC2, cv::COLOR_YUV2BGR_UYVY},
    {.coding = FourCcOf("NV12"), .to_bgr = cv::COLOR_YUV2BGR_NV12, .chroma_below = true},
    {.coding = FourCcOf("NV21"), .to_bgr = cv::COLOR_YUV2BGR_NV21, .chroma_below = true},
    {.coding = FourCcOf("YU12"), .to_bgr = cv::COLOR_YUV2BGR_I420, .chroma_below = true},
    {.coding = FourCcOf("YV12"), .to_bgr = cv::COLOR_YUV2BGR_YV12, .chroma_below = true},
    {.coding = FourCcOf("BA81"), .mosaic = Mosaic::kBggr},
    {.coding = FourCcOf("GBRG"), .mosaic = Mosaic::kGbrg},
    {.coding = FourCcOf("GRBG"), .mosaic = Mosaic::kGrbg},
    {.coding = FourCcOf("RGGB"), .mosaic = Mosaic::kRggb},
});

cv::Mat DecodeMjpg(std::span<std::uint8_t> bytes) {
  // The decoder paints what is missing grey, and reports success. Zeros may follow the end marker.
  constexpr std::array<std::uint8_t, 2> kEnd = {0xFF, 0xD9};
  if (std::search(bytes.rbegin(), bytes.rend(), kEnd.rbegin(), kEnd.rend()) == bytes.rend())
    return {};
  return DecodeJpeg(bytes, Shades::kAsStored, kMostImagePixels);
}

}  // namespace

bool IsCompressed(FourCc coding) {
  return coding == FourCcOf("MJPG") || coding == FourCcOf("JPEG");
}

bool CanDecode(FourCc coding) {
  return IsCompressed(coding) ||
         std::ranges::count(kWebcamLayouts, coding, &WebcamLayout::coding) > 0;
}

std::string FourCcName(FourCc coding) {
  std::string name;
  for (unsigned shift = 0; shift < 32; shift += 8)
    name += static_cast<char>(coding >> shift & 0x7FU);
  return std::string(Trim(name));
}

Frame DecodeWebcamFrame(FourCc coding, std::span<std::uint8_t> bytes, ImageSize size, int stride) {
  Frame frame;
  try {
    if (IsCompressed(coding)) {
      const cv::Mat image = DecodeMjpg(bytes);
      if (ImageSize{image.cols, image.rows} == size) frame.image = image;
      return frame;
    }
    const WebcamLayout& layout = *std::ranges::find(kWebcamLayouts, coding, &WebcamLayout::coding);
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
