#include "core/sim/backdrop.h"

#include <opencv2/imgproc.hpp>

namespace ghostboard {
namespace {

cv::Mat1f Clutter(ImageSize size, cv::RNG& random) {
  // Painted small and enlarged, which is also its blur.
  constexpr int kSide = 256;
  cv::Mat1f small(kSide, kSide, 0.2F);
  for (int i = 0; i < 70; ++i) {
    const int x = random.uniform(-20, kSide);
    const int y = random.uniform(-20, kSide);
    const int width = random.uniform(4, 90 - i);
    const int height = random.uniform(4, 90 - i);
    const double shade = random.uniform(0.08, 0.36);
    if (i % 5 == 0)
      cv::circle(small, {x, y}, width / 3, shade, cv::FILLED);
    else
      cv::rectangle(small, cv::Rect(x, y, width, height), shade, cv::FILLED);
  }
  cv::GaussianBlur(small, small, {}, 1.5);
  cv::Mat1f backdrop;
  cv::resize(small, backdrop, {size.width, size.height}, 0, 0, cv::INTER_CUBIC);
  return backdrop;
}

cv::Mat1f Speckle(ImageSize size, cv::RNG& random) {
  cv::Mat1f field(size.height, size.width);
  random.fill(field, cv::RNG::NORMAL, 0, 1);
  cv::GaussianBlur(field, field, {}, 2.5);
  for (float& value : field) value = std::clamp(0.47F + 8 * value, 0.08F, 0.85F);
  return field;
}

}  // namespace

cv::Mat1f PaintBackdrop(Backdrop backdrop, ImageSize size, std::uint64_t seed) {
  cv::RNG random(seed + 1);
  switch (backdrop) {
    case Backdrop::kClutter:
      return Clutter(size, random);
    case Backdrop::kSpeckle:
      return Speckle(size, random);
    case Backdrop::kPlain:
      break;
  }
  cv::Mat1f plain(size.height, size.width, 0.25F);
  return plain;
}

}  // namespace ghostboard
