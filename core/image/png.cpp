#include "core/image/png.h"

#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>
#include <spng.h>

#include <cstdlib>
#include <memory>
#include <stdexcept>

#include "core/files/limits.h"

namespace ghostboard {
namespace {

using PngContext = std::unique_ptr<spng_ctx, decltype(&spng_ctx_free)>;

cv::Mat WithRedAndBlueSwapped(const cv::Mat& image) {
  if (image.channels() < 3) return image.isContinuous() ? image : image.clone();
  cv::Mat swapped;
  cv::cvtColor(image, swapped, image.channels() == 3 ? cv::COLOR_RGB2BGR : cv::COLOR_RGBA2BGRA);
  return swapped;
}

}  // namespace

cv::Mat DecodePng(std::string_view bytes) {
  // Each chunk's own checksum covers the same bytes.
  const PngContext png(spng_ctx_new(SPNG_CTX_IGNORE_ADLER32), spng_ctx_free);
  spng_ihdr header{};
  if (spng_set_png_buffer(png.get(), bytes.data(), bytes.size()) != 0 ||
      spng_get_ihdr(png.get(), &header) != 0 ||
      std::int64_t{header.width} * header.height > kMostImagePixels)
    return {};
  const bool palette = header.color_type == SPNG_COLOR_TYPE_INDEXED;
  // The colour type's bits say whether there is colour, and whether there is alpha.
  const int channels =
      ((header.color_type & 2) != 0 ? 3 : 1) + ((header.color_type & 4) != 0 ? 1 : 0);
  cv::Mat image(static_cast<int>(header.height), static_cast<int>(header.width),
                CV_MAKETYPE(header.bit_depth == 16 ? CV_16U : CV_8U, channels));
  const int format = palette ? SPNG_FMT_RGB8 : header.bit_depth < 8 ? SPNG_FMT_G8 : SPNG_FMT_PNG;
  if (spng_decode_image(png.get(), image.data, image.total() * image.elemSize(), format, 0) != 0)
    return {};
  if (channels == 2) cv::extractChannel(image.clone(), image, 0);
  return WithRedAndBlueSwapped(image);
}

std::string EncodePng(const cv::Mat& image) {
  constexpr int kRunLengthsOnly = 3;  // zlib's Z_RLE. Noise leaves nothing more to find.
  const cv::Mat pixels = WithRedAndBlueSwapped(image);
  const PngContext png(spng_ctx_new(SPNG_CTX_ENCODER), spng_ctx_free);
  spng_ihdr header{};
  header.width = image.cols;
  header.height = image.rows;
  header.bit_depth = image.depth() == CV_16U ? 16 : 8;
  header.color_type = image.channels() == 1   ? SPNG_COLOR_TYPE_GRAYSCALE
                      : image.channels() == 3 ? SPNG_COLOR_TYPE_TRUECOLOR
                                              : SPNG_COLOR_TYPE_TRUECOLOR_ALPHA;
  spng_set_ihdr(png.get(), &header);
  spng_set_option(png.get(), SPNG_ENCODE_TO_BUFFER, 1);
  spng_set_option(png.get(), SPNG_IMG_COMPRESSION_LEVEL, 1);
  spng_set_option(png.get(), SPNG_IMG_COMPRESSION_STRATEGY, kRunLengthsOnly);
  spng_set_option(png.get(), SPNG_FILTER_CHOICE, SPNG_FILTER_CHOICE_SUB);
  int error = spng_encode_image(png.get(), pixels.data, pixels.total() * pixels.elemSize(),
                                SPNG_FMT_PNG, SPNG_ENCODE_FINALIZE);
  std::size_t size = 0;
  const std::unique_ptr<char, decltype(&std::free)> bytes(
      error == 0 ? static_cast<char*>(spng_get_png_buffer(png.get(), &size, &error)) : nullptr,
      std::free);
  if (!bytes)
    throw std::runtime_error(std::string("An image cannot be encoded: ") + spng_strerror(error));
  return {bytes.get(), size};
}

}  // namespace ghostboard
