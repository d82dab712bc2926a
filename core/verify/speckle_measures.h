#pragma once

#include <opencv2/core/mat.hpp>

#include <array>
#include <span>

#include "core/geometry/pose.h"

namespace ghostboard {

/// Measures of a speckle pattern, in grey levels of 0 to 255 at any bit depth.
struct SpeckleMeasures {
  std::array<double, 256> histogram{};  ///< Shares of the pixels.
  double mean_intensity = 0;
  double mean_gradient = 0;  ///< The mean length of the gradient, by central differences.
  double saturated = 0;      ///< The share of pixels at the sensor's full scale.
};

/// Over the squares of that radius round the centres, in a grey image.
SpeckleMeasures MeasureSpeckle(const cv::Mat& grey, std::span<const Vector2d> centres, int radius);

/// The histogram in fewer bins, each as a share of the fullest. `bins` must divide 256.
std::vector<double> CoarseHistogram(const SpeckleMeasures& measures, int bins);

}  // namespace ghostboard
