#pragma once

#include "core/detect/detector.h"

namespace ghostboard {

/// Finds a target of any kind and size that is wholly in view. Its pitch cannot be seen, and is
/// 1 mm in the detection's `seen`. The view is empty if there is none, or only one that is
/// `cut_off`.
Detection RecogniseTarget(const cv::Mat& image, Effort effort = Effort::kLive);

/// Whether two detections show the same kind and size of target.
bool SameDesign(const Target& a, const Target& b);

/// A recognised target at its real pitch, less what is read from the images anyway.
Target AtPitch(Target recognised, double pitch_mm);

}  // namespace ghostboard
