#pragma once

#include <opencv2/core/mat.hpp>

#include <deque>
#include <vector>

#include "core/detect/detector.h"

namespace ghostboard {

/// One channel of an image with 1, 3 (BGR) or 4 (BGRA) channels, on its own scale: unsigned 8 or 16
/// bits if it was, else finite floats. Shares the pixels when nothing has to change.
cv::Mat OneChannel(const cv::Mat& image);
/// The same, with floats stretched over 16 bits.
cv::Mat ToGrey(const cv::Mat& image);

/// That, and without the pattern of a raw colour mosaic if it shows one: under coloured light the
/// pattern is as strong as the target's own contrast.
cv::Mat GreyForDetection(const cv::Mat& image);

inline ImageSize SizeOf(const cv::Mat& image) { return {image.cols, image.rows}; }

/// The factor that brings the image's brightest parts to 255, whatever its exposure or bit depth.
double GainTo8Bit(const cv::Mat& image);

/// The value at which a sensor clips, given the brightest that it has shown: 16-bit images often
/// hold 10, 12 or 14 bits.
double FullScale(int depth, double brightest);

/// A sensor that clips reaches at least this share of it.
inline constexpr double kNearlyFullScale = 0.98;

/// The share of some grey levels that are clipped: the very same value, at or just short of that.
double ShareAtFullScale(const std::vector<double>& greys, int depth);

/// Ever smaller copies of a grey image, made when first asked for. Level 0 is the image itself.
class Pyramid {
 public:
  explicit Pyramid(const cv::Mat& grey) : levels_{grey} {}

  const cv::Mat& Level(int level);
  /// The finest level whose longer side is at most `longest_px`.
  [[nodiscard]] int LevelWithin(int longest_px) const;

  static Vector2d ToFullSize(const Vector2d& pixel, int level) {
    return (pixel.array() + 0.5) * (1 << level) - 0.5;
  }

 private:
  std::deque<cv::Mat> levels_;
};

/// The longer side of the level that is searched first, at most.
inline constexpr int kLikeliestLevelPx = 800;

/// The levels to search for a target, the likeliest first.
std::vector<int> SearchLevels(const Pyramid& pyramid, Effort effort);

/// How many points of one level a lattice may be started from. It bounds the time that speckle
/// can take.
constexpr int MostSeeds(Effort effort) { return effort == Effort::kLive ? 600 : 12000; }

/// Bilinear interpolation, with positions outside the image moved to its edge.
inline float Sample(const cv::Mat1f& image, const Vector2d& at) {
  const double x = std::clamp(at.x(), 0.0, image.cols - 1.001);
  const double y = std::clamp(at.y(), 0.0, image.rows - 1.001);
  const int column = static_cast<int>(x);
  const int row = static_cast<int>(y);
  const auto across = static_cast<float>(x - column);
  const float* above = image[row] + column;
  const float* below = image[row + 1] + column;
  const float top = above[0] + across * (above[1] - above[0]);
  const float bottom = below[0] + across * (below[1] - below[0]);
  return top + static_cast<float>(y - row) * (bottom - top);
}

/// The same at many positions at once, in vector instructions.
template <typename Pixel, int kCount>
Eigen::Array<float, kCount, 1> Interpolate(const cv::Mat& image, Eigen::Array<float, kCount, 1> x,
                                           Eigen::Array<float, kCount, 1> y) {
  x = x.max(0).min(static_cast<float>(image.cols) - 1.01F);
  y = y.max(0).min(static_cast<float>(image.rows) - 1.01F);
  const Eigen::Array<int, kCount, 1> columns = x.template cast<int>();
  const Eigen::Array<int, kCount, 1> rows = y.template cast<int>();
  const auto stride = static_cast<std::ptrdiff_t>(image.step[0] / sizeof(Pixel));
  const auto* first = image.ptr<Pixel>();
  Eigen::Array<std::common_type_t<Pixel, int>, kCount, 4> around;
  for (int i = 0; i < kCount; ++i) {
    const Pixel* pixel = first + rows[i] * stride + columns[i];
    around(i, 0) = pixel[0];
    around(i, 1) = pixel[1];
    around(i, 2) = pixel[stride];
    around(i, 3) = pixel[stride + 1];
  }
  const auto grey = [&](int corner) { return around.col(corner).template cast<float>(); };
  x -= columns.template cast<float>();
  y -= rows.template cast<float>();
  return (1 - y) * (grey(0) + x * (grey(1) - grey(0))) + y * (grey(2) + x * (grey(3) - grey(2)));
}

/// One pixel of an 8- or 16-bit grey image.
inline float GreyAt(const cv::Mat& grey, int column, int row) {
  return grey.depth() == CV_8U ? static_cast<float>(grey.at<std::uint8_t>(row, column))
                               : static_cast<float>(grey.at<std::uint16_t>(row, column));
}

}  // namespace ghostboard
