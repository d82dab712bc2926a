#pragma once

#include <opencv2/core/mat.hpp>

#include "core/detect/detector.h"

namespace ghostboard {

/// A point that has been fitted as a precise detection fits it.
struct Anchor {
  int id = 0;
  Vector2d pixel;
  double blur_px = 0;
};

/// How well a frame shows the target, from the full-size pixels round a few of its points.
struct ViewQuality {
  /// As a precise detection measures it. Infinite if the marks are too spoilt to be fitted.
  double blur_px = 0;
  double spacing_px = 0;     ///< From one point to the next.
  double clipped_share = 0;  ///< Of the target's light parts, those at the sensor's full scale.
  std::vector<Anchor> anchors{};  ///< A dozen, spread over the view, in the order of their ids.
};

/// Measures one camera's frames. It keeps to the same anchors for as long as they serve.
class QualityMeter {
 public:
  /// All zero if the target is not in view.
  ViewQuality Measure(const cv::Mat& grey, const Detection& detection);

 private:
  std::vector<int> anchor_ids_;
};

}  // namespace ghostboard
