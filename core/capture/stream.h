#pragma once

#include <opencv2/core/mat.hpp>

#include <optional>
#include <stop_token>

#include "core/geometry/camera.h"

namespace ghostboard {

struct Frame {
  cv::Mat image;
  /// Live streams share the system's steady clock. A recording counts from its own start.
  double time_s = 0;
};

/// The frames of one camera or one video.
class Stream {
 public:
  virtual ~Stream() = default;

  [[nodiscard]] virtual ImageSize Size() const = 0;
  [[nodiscard]] virtual bool IsLive() const = 0;

  /// Waits for the next frame. Empty at the end of a recording, or when asked to stop.
  /// Throws InputError if a camera fails.
  virtual std::optional<Frame> Read(const std::stop_token& stop) = 0;
};

}  // namespace ghostboard
