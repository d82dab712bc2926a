#include "core/guide/preview.h"

#include <opencv2/imgproc.hpp>

#include "core/detect/pixels/grey_image.h"

namespace ghostboard {

Preview Previewer::Make(const cv::Mat& frame, Mosaic mosaic, int shown_px) {
  // What is left over, the shader's own filter can take.
  constexpr double kMostShrink = 1.7;
  Preview preview{frame};
  const auto too_large = [&] {
    const cv::Mat& pixels = preview.pixels;
    return std::max(pixels.cols, pixels.rows) > kMostShrink * shown_px &&
           std::min(pixels.cols, pixels.rows) > 4;
  };
  if (mosaic != Mosaic::kNone)
    preview =
        too_large()
            ? Preview{.pixels = MosaicToHalfSize(frame, mosaic), .step_px = 2, .origin_px = 0.5}
            : Preview{MosaicToColour(frame, mosaic)};
  for (; too_large(); preview.step_px *= 2) {
    cv::Mat smaller;
    cv::pyrDown(preview.pixels, smaller);
    preview.pixels = smaller;
  }
  if (frame.depth() == CV_8U) return preview;
  double brightest = 0;
  cv::minMaxIdx(preview.pixels.reshape(1), nullptr, &brightest);
  brightest_ = std::max(brightest_, brightest);
  cv::Mat bytes;
  preview.pixels.convertTo(bytes, CV_8U, 255 / FullScale(frame.depth(), brightest_));
  preview.pixels = bytes;
  return preview;
}

}  // namespace ghostboard
