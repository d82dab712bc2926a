#pragma once

#include <opencv2/core/mat.hpp>

#include <optional>
#include <stop_token>
#include <string>

#include "core/capture/camera_settings.h"

namespace ghostboard {

/// An image, or the news that there is none. The pixels are never written to again.
struct Frame {
  cv::Mat image;  ///< As delivered: 8 or 16 bits; grey, BGR or a mosaic.
  /// Live streams share the system's steady clock. A recording counts from its own start.
  double time_s = 0;
  Mosaic mosaic = Mosaic::kNone;
  std::int64_t number = 0;  ///< The camera's own count, if it keeps one.
  /// Why the image is empty. If this is empty too, just this one frame was spoilt on its way.
  std::string fault{};
};

/// The frames of one camera or one video.
class Stream {
 public:
  virtual ~Stream() = default;

  [[nodiscard]] virtual ImageSize Size() const = 0;
  [[nodiscard]] virtual bool IsLive() const = 0;

  /// Waits for the next frame. While a camera is at fault, it gives frames that say so. Empty at
  /// the end of a recording, or when asked to stop. Throws InputError if it is lost for good.
  virtual std::optional<Frame> Read(const std::stop_token& stop) = 0;

  /// With a software trigger, starts the exposure that the next Read will give.
  virtual void Fire() {}

  // These may be called from any thread.
  [[nodiscard]] virtual CameraState State() const { return {}; }
  /// Holds exposure, gain and focus as they are now, as far as the camera allows.
  virtual void LockAutomatic() {}
  /// Empty if it cannot be set.
  [[nodiscard]] virtual std::optional<Exposure> CurrentExposure() const { return std::nullopt; }
  /// Throws InputError if the camera refuses.
  virtual void SetExposure(double /*time_ms*/) {}
};

}  // namespace ghostboard
