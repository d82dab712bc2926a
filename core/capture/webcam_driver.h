#pragma once

#include <memory>

#include "core/capture/stream.h"
#include "core/capture/webcam_modes.h"

// What a system has to provide for webcams: V4L2 on Linux, and DirectShow on Windows.

namespace ghostboard {

/// An exposure is in milliseconds, an automatic mode is 0 when it is off, and the rest are in the
/// camera's own units.
enum class WebcamControl {
  kAutomaticExposure,
  kExposure,
  kAutomaticGain,
  kGain,
  kAutomaticFocus,
  kFocus,
  kZoom,
  kPan,
  kTilt,
  kHorizontalFlip,
  kVerticalFlip
};

struct WebcamFormat {
  FourCc coding = 0;
  ImageSize size;
  double rate_hz = 0;  ///< 0 if it is not known, or is to be left to the camera.

  bool operator==(const WebcamFormat&) const = default;
};

struct WebcamAddress {
  std::string name;  ///< To begin a sentence with.
  /// It stays with the camera's socket, where a camera that is plugged in again may get another
  /// number.
  std::string path;
};

/// One opening of a webcam. Grab is called from one thread, and the controls from any.
class WebcamDriver {
 public:
  virtual ~WebcamDriver() = default;

  /// The model, and the serial number if it tells one.
  [[nodiscard]] virtual std::string Id() const = 0;
  /// Those that can be decoded.
  [[nodiscard]] virtual std::vector<WebcamMode> Modes() const = 0;

  /// Empty if the camera has no such control.
  [[nodiscard]] virtual std::optional<double> Get(WebcamControl control) const = 0;
  /// Returns whether the camera took it.
  virtual bool Set(WebcamControl control, double value) = 0;
  [[nodiscard]] virtual Interval ExposureRangeMs() const = 0;
  /// As the system's own tools would show it: "Exposure Time at 250".
  [[nodiscard]] virtual std::string Describe(WebcamControl control, double value) const = 0;

  [[nodiscard]] virtual std::optional<WebcamFormat> Format() const = 0;
  /// Returns what the camera made of it. Throws InputError.
  virtual WebcamFormat SetFormat(const WebcamFormat& format) = 0;
  /// Streams until the driver ends. Throws InputError, and BandwidthError if that may be the cause;
  /// another format can then be tried.
  virtual void Start() = 0;
  /// Empty if no frame came in a while. Throws InputError if the camera is lost.
  virtual std::optional<Frame> Grab() = 0;
};

std::vector<CameraEntry> ListWebcams();
/// Empty if `source` is neither a number nor a device. Throws InputError if it may be known already
/// that there is no such camera.
std::optional<WebcamAddress> FindWebcam(const std::string& source);
/// Throws InputError.
std::unique_ptr<WebcamDriver> OpenWebcamDriver(const WebcamAddress& address);

}  // namespace ghostboard
