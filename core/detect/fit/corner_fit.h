#pragma once

#include <opencv2/core/mat.hpp>

#include <array>
#include <optional>

#include "core/geometry/pose.h"

namespace ghostboard {

/// An arm's length in squares at a board's rim, where real boards' squares are often cut short.
inline constexpr double kRimArmShare = 0.35;

/// A blur to start from while none has been measured.
inline double StartingBlurPx(double spacing_px) { return 1 + spacing_px / 100; }

/// What is known of a corner before the fit.
struct CornerGuess {
  Vector2d pixel;
  /// Along each of its two edges, as far as the edge is sure to be clean in both directions.
  std::array<Vector2d, 2> arms;
  double blur_px = 1;
  double blank_px = 0;  ///< How far from an edge other print begins.
};

struct CornerFit {
  Vector2d pixel;
  double blur_px = 0;              ///< The standard deviation of the edges' blur.
  double misfit = 0;               ///< RMS grey-level residual, as a fraction of the contrast.
  std::array<double, 2> arm_px{};  ///< How much of each arm was used.
};

/// Fits two straight, blurred edges under a linear change of lighting to the pixels themselves, so
/// no interpolation enters. The window is symmetric about the corner, and so are the model's
/// shortcomings (gamma, ink spread, a blur that is not Gaussian): they do not move the result.
/// Empty if the pixels do not show such a corner near the guess.
std::optional<CornerFit> FitCorner(const cv::Mat& grey, const CornerGuess& guess);

}  // namespace ghostboard
