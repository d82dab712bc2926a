#pragma once

#include <optional>

#include "core/detect/pixels/blobs.h"

namespace ghostboard {

struct DotFit {
  Ellipse ellipse;
  double blur_px = 0;
  double misfit = 0;  ///< RMS grey-level residual, as a fraction of the contrast.
};

/// How much of the gap between two dots each may take for its fit, and the least that it takes.
inline constexpr double kClearGapShare = 0.4;
inline constexpr double kLeastClearPx = 1.5;

/// Fits a blurred ellipse under a linear change of lighting to the pixels along a dot's rim. Unlike
/// a centroid it is not pulled by uneven light, by a hole, or by a glint inside the dot.
/// `clear_px` is how far beyond the rim nothing else is printed. Empty if there is no such dot, or
/// if it is cut by the edge of the image.
std::optional<DotFit> FitDot(const cv::Mat& grey, const Ellipse& guess, double blur_px,
                             double clear_px);

}  // namespace ghostboard
