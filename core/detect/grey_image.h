#pragma once

#include <opencv2/core/mat.hpp>

#include <vector>

#include "core/detect/detector.h"

namespace ghostboard {

/// One channel of an image with 1, 3 (BGR) or 4 (BGRA) channels: 8-bit if it was, else 16-bit.
/// Shares the pixels when nothing has to change.
cv::Mat ToGrey(const cv::Mat& image);

inline ImageSize SizeOf(const cv::Mat& image) { return {image.cols, image.rows}; }

/// The factor that brings the image's brightest parts to 255, whatever its exposure or bit depth.
double GainTo8Bit(const cv::Mat& image);

/// Half the size, each pixel the mean of four. An odd last row or column is left out.
cv::Mat Halved(const cv::Mat& image);

/// Ever smaller copies of a grey image, made when first asked for. Level 0 is the image itself.
class Pyramid {
 public:
  explicit Pyramid(const cv::Mat& grey) : levels_{grey} {}

  cv::Mat Level(int level);
  /// The finest level whose longer side is at most `longest_px`.
  [[nodiscard]] int LevelWithin(int longest_px) const;

  static Vector2d ToFullSize(const Vector2d& pixel, int level) {
    return (pixel.array() + 0.5) * (1 << level) - 0.5;
  }

 private:
  std::vector<cv::Mat> levels_;
};

/// The levels to search for a target, the likeliest first.
std::vector<int> SearchLevels(const Pyramid& pyramid, Effort effort);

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

/// One pixel of an 8- or 16-bit grey image.
inline float GreyAt(const cv::Mat& grey, int column, int row) {
  return grey.depth() == CV_8U ? static_cast<float>(grey.at<std::uint8_t>(row, column))
                               : static_cast<float>(grey.at<std::uint16_t>(row, column));
}

}  // namespace ghostboard
