#pragma once

#include <opencv2/core/mat.hpp>

// Measures of an image that need no target in it.

namespace ghostboard {

/// The share of a grey image's pixels that are at the sensor's full scale.
double ClippedShare(const cv::Mat& grey);

/// The RMS gradient over the contrast. It peaks at the best focus and does not change with the
/// exposure; its size depends on the scene. 0 if the image is too plain to tell.
double Sharpness(const cv::Mat& grey);

}  // namespace ghostboard
