#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/capture/camera_settings.h"

namespace ghostboard {

/// What OpenCV does not tell or do of a V4L2 device. A device may be open more than once, so this
/// works beside the capture.
class V4l2Controls {
 public:
  /// Throws InputError if the device cannot be opened.
  explicit V4l2Controls(std::string device);
  V4l2Controls(const V4l2Controls&) = delete;
  V4l2Controls& operator=(const V4l2Controls&) = delete;
  ~V4l2Controls();

  /// Empty if it gives no pictures, as the second node of a USB camera does not.
  [[nodiscard]] std::optional<CameraEntry> Entry() const;
  /// The model, and the serial number if it has one.
  [[nodiscard]] std::string Id() const;

  [[nodiscard]] std::optional<Exposure> CurrentExposure() const;
  /// Also turns automatic exposure off. Throws InputError.
  void SetExposure(double time_ms) const;

 private:
  std::string device_;
  int descriptor_;
};

/// The cameras among the videoN nodes of a folder, by number.
std::vector<CameraEntry> ListV4l2Cameras(const std::filesystem::path& folder = "/dev");

/// A name for the device that stays with its socket: a camera that is plugged in again may get
/// another number.
std::string StableDevicePath(const std::string& device);

}  // namespace ghostboard
