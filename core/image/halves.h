#pragma once

#include <opencv2/core/mat.hpp>

#include "core/geometry/rig.h"

namespace ghostboard {

/// The left and right halves of a side-by-side image, sharing its pixels.
inline PerCamera<cv::Mat> Halves(const cv::Mat& image) {
  const int width = image.cols / 2;
  return {image.colRange(0, width), image.colRange(image.cols - width, image.cols)};
}

}  // namespace ghostboard
