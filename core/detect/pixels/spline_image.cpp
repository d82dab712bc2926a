#include "core/detect/pixels/spline_image.h"

#include <opencv2/imgproc.hpp>

#include <array>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// The inverse of the spline's values at whole pixels, (1 26 66 26 1) / 120, cut off where it has
/// fallen below a float's precision.
cv::Mat1f InverseKernel() {
  constexpr int kRadius = 18;
  constexpr int kSamples = 256;
  cv::Mat1f kernel(2 * kRadius + 1, 1);
  for (int offset = -kRadius; offset <= kRadius; ++offset) {
    double sum = 0;
    for (int i = 0; i < kSamples; ++i) {
      const double phase = 2 * kPi * i / kSamples;
      sum += std::cos(offset * phase) * 120 / (66 + 52 * std::cos(phase) + 2 * std::cos(2 * phase));
    }
    kernel(offset + kRadius) = static_cast<float>(sum / kSamples);
  }
  return kernel;
}

}  // namespace

SplineImage::SplineImage(const cv::Mat& grey) : last_(grey.cols - 1, grey.rows - 1) {
  static const cv::Mat1f kKernel = InverseKernel();
  cv::Mat1f filtered;
  cv::sepFilter2D(grey, filtered, CV_32F, kKernel, kKernel, {-1, -1}, 0,
                  cv::BORDER_REFLECT_101 | cv::BORDER_ISOLATED);
  cv::copyMakeBorder(filtered, coefficients_, 2, 3, 2, 5, cv::BORDER_REFLECT_101);
}

Eigen::Vector2f SplineImage::Gradient(int column, int row) const {
  const Taps value = Weights(0);
  const Taps slope = Taps(-1, -10, 0, 10, 1, 0, 0, 0) / 24;
  Taps level = Taps::Zero();
  Taps rise = Taps::Zero();
  for (int i = 0; i < 5; ++i) {
    const Taps line = Taps::Map(coefficients_[row + i] + column);
    level += value[i] * line;
    rise += slope[i] * line;
  }
  return {(level * slope).sum(), (rise * value).sum()};
}

}  // namespace ghostboard
