#pragma once

#include <opencv2/core/mat.hpp>

#include "app/ui/window/shell.h"
#include "core/geometry/rig.h"

namespace ghostboard {

/// Has the user click two marks in an image, and gives their pixels. Empty if they back out.
std::optional<Stereo<Vector2d>> PickMarks(Shell& shell, const cv::Mat& image, double distance_mm);

}  // namespace ghostboard
