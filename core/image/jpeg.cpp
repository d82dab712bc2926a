#include "core/image/jpeg.h"

#include <turbojpeg.h>

#include <memory>

namespace ghostboard {

cv::Mat DecodeJpeg(std::span<const std::uint8_t> bytes, Shades shades, std::int64_t most_pixels) {
  const std::unique_ptr<std::remove_pointer_t<tjhandle>, decltype(&tjDestroy)> decoder(
      tjInitDecompress(), tjDestroy);
  const auto failed = [&](int status) {
    return status != 0 && tjGetErrorCode(decoder.get()) != TJERR_WARNING;
  };
  const auto size = static_cast<unsigned long>(bytes.size());
  int width = 0;
  int height = 0;
  int sampling = 0;
  int colours = 0;
  // This fails on an unusual sampling of the colours too, which does not hinder decoding.
  tjDecompressHeader3(decoder.get(), bytes.data(), size, &width, &height, &sampling, &colours);
  if (width <= 0 || height <= 0 || std::int64_t{width} * height > most_pixels) return {};
  const bool grey = shades == Shades::kGreyWillDo || colours == TJCS_GRAY;
  cv::Mat image(height, width, grey ? CV_8UC1 : CV_8UC3);
  if (failed(tjDecompress2(decoder.get(), bytes.data(), size, image.data, width, 0, height,
                           grey ? TJPF_GRAY : TJPF_BGR, TJFLAG_LIMITSCANS)))
    return {};
  return image;
}

}  // namespace ghostboard
