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
  [[nodiscard]] virtual std::string Id() const { return {}; }

  /// Empty if no frame came in a while. Throws InputError if the connection is lost.
  virtual std::optional<Frame> Grab() = 0;

  virtual void Fire() {}
  [[nodiscard]] virtual std::optional<Exposure> CurrentExposure() const { return std::nullopt; }
  virtual void SetExposure(double /*time_ms*/) {}
};

struct LiveOptions {
  std::string name;  ///< To begin a sentence with.
  /// Throws InputError if the camera is not there.
  std::function<std::unique_ptr<Device>()> connect;
  Trigger trigger{};
  bool reconnects = true;
};

/// A camera that is read on a thread of its own, so that no frame waits in the driver. When it
/// stalls or is unplugged, the stream says so and connects again, to the same camera only.
/// Throws InputError if the first connection fails.
std::unique_ptr<Stream> OpenLiveStream(LiveOptions options);

}  // namespace ghostboard
