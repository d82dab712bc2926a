#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/numbers.h"
#include "core/capture/pixel_format.h"

namespace ghostboard {

enum class TriggerMode { kFreeRunning, kSoftware, kHardware };

struct Trigger {
  TriggerMode mode = TriggerMode::kFreeRunning;
  std::string line;  ///< The camera's name for a hardware trigger's input, such as "Line1".
};

/// "free", "software" or "Line1". Throws InputError.
Trigger ParseTrigger(std::string_view text);
std::string TriggerName(const Trigger& trigger);

/// What to ask of a camera. Whatever is empty is left as the camera has it.
struct CameraSettings {
  std::optional<ImageSize> size;
  std::optional<double> exposure_ms{};

  // Only GenICam cameras have these.
  std::optional<double> gain_db{};
  std::optional<PixelFormat> pixel_format{};
  Trigger trigger{};
  bool gige = false;  ///< Look on the network too, which broadcasts.
};

struct Exposure {
  double time_ms = 0;
  Interval range_ms;
};

/// Throws InputError.
void RequireExposureWithin(double time_ms, Interval range_ms, std::string_view camera);

/// A camera that is plugged in.
struct CameraEntry {
  std::string source;  ///< As it is given to OpenStream.
  std::string name;
  std::string connection;
  std::string problem{};  ///< Why it cannot be used, if that is known.
  bool on_network = false;
  /// Of a V4L2 camera, the largest first. Unless one is asked for, OpenCV takes 640x480.
  std::vector<ImageSize> sizes{};
};

}  // namespace ghostboard
