#pragma once

#include <opencv2/core/mat.hpp>

#include "core/geometry/camera.h"

namespace ghostboard {

enum class Backdrop {
  kPlain,
  kClutter,  ///< Out-of-focus shapes of every size.
  kSpeckle,  ///< A DIC specimen's paint, sharp and over the whole image.
};

/// What lies behind the target, as a reflectance from 0 to 1.
cv::Mat1f PaintBackdrop(Backdrop backdrop, ImageSize size, std::uint64_t seed);

}  // namespace ghostboard
