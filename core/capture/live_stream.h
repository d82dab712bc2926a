#pragma once

#include <functional>
#include <memory>

#include "core/capture/stream.h"

namespace ghostboard {

/// One connection to a camera. Grab is called from one thread, and the others from any.
class Device {
 public:
  virtual ~Device() = default;

  [[nodiscard]] virtual ImageSize Size() const = 0;
  /// But for its counts. It may ask the camera, and so be slow.
  [[nodiscard]] virtual CameraState State() const { return {}; }

  /// Empty if no frame came in a while. Throws InputError if the connection is lost.
  virtual std::optional<Frame> Grab() = 0;

  virtual void Fire() {}
  virtual void LockAutomatic() {}
  [[nodiscard]] virtual std::optional<Exposure> CurrentExposure() const { return std::nullopt; }
  virtual void SetExposure(double /*time_ms*/) {}
};

struct LiveOptions {
  std::string name;  ///< To begin a sentence with.
  /// Throws InputError if the camera is not there.
  std::function<std::unique_ptr<Device>()> connect;
  bool reconnects = true;
  bool may_hang = false;  ///< Its Grab cannot be interrupted, and is not waited for at the end.
};

/// For `connect`, before it changes anything. Throws InputError if `id` is not the first one.
void RequireSameCamera(const std::string& name, std::optional<std::string>& first_id,
                       const std::string& id);

/// Tells the user of settings that could not be put back, if there are any.
void ReportLeftChanged(const CameraSettings& settings, const std::string& name,
                       const std::vector<std::string>& left);

/// A camera that is read on a thread of its own, so that no frame waits in the driver. When it
/// stalls or is unplugged, the stream says so and connects again, to the same camera only.
/// Throws InputError if the first connection fails.
std::unique_ptr<Stream> OpenLiveStream(LiveOptions options);

}  // namespace ghostboard
