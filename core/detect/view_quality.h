#pragma once

#include <opencv2/core/mat.hpp>

#include "core/detect/detector.h"

namespace ghostboard {

/// How well a frame shows the target, from the full-size pixels round a few of its points.
struct ViewQuality {
  /// As a precise detection measures it. Infinite if the marks are too spoilt to be fitted.
  double blur_px = 0;
  double spacing_px = 0;     ///< From one point to the next.
  double clipped_share = 0;  ///< Of the target's light parts, those at the sensor's full scale.
};

/// All zero if the target is not in view.
ViewQuality MeasureQuality(const cv::Mat& grey, const Detection& detection);

}  // namespace ghostboard
