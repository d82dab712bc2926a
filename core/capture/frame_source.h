#pragma once

#include <opencv2/core/mat.hpp>

#include <optional>
#include <stop_token>

#include "core/geometry/stereo_rig.h"

namespace ghostboard {

/// What the two cameras saw at nearly the same moment. The pixels are never written to again.
struct FramePair {
  Stereo<cv::Mat> images;  ///< As delivered: 8 or 16 bits, grey or BGR.
  double time_s = 0;       ///< On the source's own clock.
};

/// Two cameras, two videos or a virtual rig.
class FrameSource {
 public:
  virtual ~FrameSource() = default;

  [[nodiscard]] virtual Stereo<ImageSize> Sizes() const = 0;

  /// A live source sets its own pace. Any other gives frames as fast as it is asked.
  [[nodiscard]] virtual bool IsLive() const = 0;

  /// Waits for the next pair. Empty at the end of a recording, or when asked to stop.
  /// Throws InputError if the source fails.
  virtual std::optional<FramePair> Next(const std::stop_token& stop) = 0;
};

/// The left and right halves of a side-by-side image, sharing its pixels.
inline Stereo<cv::Mat> Halves(const cv::Mat& image) {
  const int width = image.cols / 2;
  return {image.colRange(0, width), image.colRange(image.cols - width, image.cols)};
}

}  // namespace ghostboard
