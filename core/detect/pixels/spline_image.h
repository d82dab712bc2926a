#pragma once

#include <opencv2/core/mat.hpp>

#include "core/geometry/pose.h"

namespace ghostboard {

/// The quintic B-spline through an image's pixels. Bilinear and bicubic interpolation shift fine
/// speckle by hundredths of a pixel, depending on where between the pixels it is read.
class SplineImage {
 public:
  /// `grey` has one channel. The image is mirrored at its edges.
  explicit SplineImage(const cv::Mat& grey);

  [[nodiscard]] bool Contains(const Vector2d& at) const {
    return at.x() >= 0 && at.y() >= 0 && at.x() <= last_.x() && at.y() <= last_.y();
  }

  /// The image must contain the point.
  [[nodiscard]] float At(const Vector2d& at) const {
    const int column = static_cast<int>(at.x());
    const int row = static_cast<int>(at.y());
    const Taps down = Weights(static_cast<float>(at.y() - row));
    Taps line = Taps::Zero();
    for (int i = 0; i < 6; ++i) line += down[i] * Taps::Map(coefficients_[row + i] + column);
    return (line * Weights(static_cast<float>(at.x() - column))).sum();
  }

  /// The spline's own derivatives, at a pixel.
  [[nodiscard]] Eigen::Vector2f Gradient(int column, int row) const;

 private:
  /// Six are used. Eight fill the vector registers.
  using Taps = Eigen::Array<float, 8, 1>;

  /// Of the pixels from 2 before to 3 after, at the share t of the way to the next: a polynomial in
  /// t, by Horner's rule.
  static Taps Weights(float t) {
    const auto power = [](float a, float b, float c, float d, float e, float f) {
      return Taps(a / 120, b / 120, c / 120, d / 120, e / 120, f / 120, 0, 0);
    };
    return power(1, 26, 66, 26, 1, 0) +
           t * (power(-5, -50, 0, 50, 5, 0) +
                t * (power(10, 20, -60, 20, 10, 0) +
                     t * (power(-10, 20, 0, -20, 10, 0) +
                          t * (power(5, -20, 30, -20, 5, 0) + t * power(-1, 5, -10, 10, -5, 1)))));
  }

  cv::Mat1f coefficients_;  ///< Pixel (0, 0) is at (2, 2).
  Vector2d last_;
};

}  // namespace ghostboard
