#pragma once

#include <sys/ioctl.h>

#include <cerrno>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/capture/webcam_modes.h"

namespace ghostboard {

/// An open /dev/videoN.
class V4l2Node {
 public:
  /// Throws InputError if it cannot be opened.
  explicit V4l2Node(std::string path);
  V4l2Node(const V4l2Node&) = delete;
  V4l2Node& operator=(const V4l2Node&) = delete;
  ~V4l2Node();

  /// On a failure, errno says why.
  template <typename Request>
  bool Ask(unsigned long code, Request& request) const {
    int result = 0;
    do {
      result = ioctl(descriptor_, code, &request);
    } while (result < 0 && errno == EINTR);
    return result == 0;
  }
  [[nodiscard]] int Descriptor() const { return descriptor_; }

  /// Empty if it gives no pictures that can be read: a camera's metadata, or its depth.
  [[nodiscard]] std::optional<CameraEntry> Entry() const;
  /// The model, and the serial number if it has one.
  [[nodiscard]] std::string Id() const;
  /// Those whose format can be read.
  [[nodiscard]] std::vector<WebcamMode> Modes() const;

  /// Empty if the camera has no such control.
  [[nodiscard]] std::optional<int> Control(std::uint32_t id) const;
  [[nodiscard]] bool SetControl(std::uint32_t id, int value) const;
  [[nodiscard]] Interval RangeOf(std::uint32_t id) const;
  [[nodiscard]] std::string NameOf(std::uint32_t id) const;

 private:
  std::string path_;
  int descriptor_;
};

/// The cameras among the videoN nodes of a folder, by number.
std::vector<CameraEntry> ListV4l2Cameras(const std::filesystem::path& folder);

/// A name for the device that stays with its socket: a camera that is plugged in again may get
/// another number.
std::string StableDevicePath(const std::string& device);

}  // namespace ghostboard
