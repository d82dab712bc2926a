#pragma once

#include <opencv2/core/mat.hpp>

#include <functional>
#include <vector>

#include "core/geometry/pose.h"

// Blur that differs from place to place, with one small kernel for each tile of an image.

namespace ghostboard {

/// A kernel that is symmetric about its middle, so that it moves no feature. It is made of samples
/// that are each shared bilinearly among four pixels, which adds about 1/6 px² to its variance.
class BlurKernel {
 public:
  /// Stands for the pixels at +(x, y) and -(x, y), each with this weight.
  struct Tap {
    int x = 0;
    int y = 0;
    float weight = 0;
  };

  /// Changes nothing, and has no taps.
  BlurKernel() = default;
  static BlurKernel Disc(double radius_px);
  /// Even along a line from -travel / 2 to travel / 2.
  static BlurKernel Streak(const Vector2d& travel_px);

  [[nodiscard]] const std::vector<Tap>& Taps() const { return taps_; }
  /// The largest offset of a tap along either axis.
  [[nodiscard]] int ReachPx() const { return reach_px_; }

 private:
  /// Of these samples and their opposites, all of the same weight.
  explicit BlurKernel(const std::vector<Vector2d>& samples);

  std::vector<Tap> taps_;
  int reach_px_ = 0;
};

inline constexpr int kLargestTilePx = 16;

/// Blurs each tile with the kernel for the pixel in its middle. Null leaves the tile alone. The
/// kernels must outlast the call.
void BlurTiles(cv::Mat1f& image, int tile_px,
               const std::function<const BlurKernel*(cv::Point)>& kernel_at);

}  // namespace ghostboard
