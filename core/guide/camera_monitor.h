#pragma once

#include <functional>
#include <memory>
#include <thread>

#include "core/capture/stream.h"

namespace ghostboard {

/// One source's latest frame, for setting it up. Opening and reading happen on a thread of its own,
/// a video plays round and round, and a source that cannot be opened is tried again.
class CameraMonitor {
 public:
  struct Status {
    Frame frame;  ///< The last image, and what is wrong now, if anything.
    int serial = 0;
    std::optional<Exposure> exposure;
    CameraState state;
    bool lacks_bandwidth = false;
  };

  /// `on_frame` is called from that thread.
  CameraMonitor(std::string source, CameraSettings settings, std::function<void()> on_frame);
  CameraMonitor(const CameraMonitor&) = delete;
  CameraMonitor& operator=(const CameraMonitor&) = delete;
  ~CameraMonitor();

  [[nodiscard]] const std::string& Source() const;
  [[nodiscard]] Status Latest() const;
  void SetExposure(double time_ms);

 private:
  struct Shared;

  std::shared_ptr<Shared> shared_;
  std::jthread reader_;
};

}  // namespace ghostboard
