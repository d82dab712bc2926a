#pragma once

#include <opencv2/core/mat.hpp>

#include "core/geometry/camera.h"
#include "core/sim/wave_field.h"

namespace ghostboard {

/// x / z and y / z of the ray that the lens model and the field together send to each pixel, with
/// one more row and column, to well under a thousandth of a pixel. Rays that do not exist are NaN.
cv::Mat2f TraceRays(const Camera& camera, const WaveField& field);

}  // namespace ghostboard
