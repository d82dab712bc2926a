#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/capture/pixel_format.h"

namespace ghostboard {

enum class TriggerMode { kAsFound, kFreeRunning, kSoftware, kHardware };

struct Trigger {
  TriggerMode mode = TriggerMode::kAsFound;
  /// The camera's name for a line, such as "Line1": a hardware trigger's input, or the output on
  /// which a camera that runs freely is to trigger the other.
  std::string line{};

  bool operator==(const Trigger&) const = default;
};

/// "keep", "free", "software", "Line1" or "out:Line1". Throws InputError.
Trigger ParseTrigger(std::string_view text);
std::string TriggerName(const Trigger& trigger);

/// What automatic modes had reached when they were locked, in the camera's own units.
struct HeldValues {
  std::optional<double> gain{};
  std::optional<int> focus{};

  bool operator==(const HeldValues&) const = default;
};

/// What to ask of a camera. Whatever is empty is left as the camera has it.
struct CameraSettings {
  std::optional<ImageSize> size;
  std::optional<double> exposure_ms{};
  std::optional<double> rate_hz{};
  HeldValues held{};        ///< To be set again, where the camera has them.
  bool compressed = false;  ///< A webcam sends MJPG if it can, to leave room on the bus.

  // Only GenICam cameras have these.
  std::optional<double> gain_db{};
  std::optional<PixelFormat> pixel_format{};
  Trigger trigger{};
  bool gige = false;  ///< Look on the network too, which broadcasts.

  /// Is told, from any thread, of settings that could not be put back when the camera was closed.
  std::function<void(const std::string&)> on_left_changed{};
};

/// The camera works, but its USB controller has no room for the stream.
class BandwidthError : public InputError {
 public:
  using InputError::InputError;
};

struct Exposure {
  double time_ms = 0;
  Interval range_ms;
};

/// Throws InputError.
void RequireExposureWithin(double time_ms, Interval range_ms, std::string_view camera);

/// What a camera may adjust by itself.
enum class Automatic { kExposure, kGain, kFocus };
/// "exposure and focus".
std::string AutomaticNames(const std::vector<Automatic>& modes);

/// How a camera is running. A recording or a pipeline tells little of this.
struct CameraState {
  std::string id{};  ///< What tells this camera from others: its model and serial number.
  std::string format{};
  std::optional<double> rate_hz{};  ///< As it is set, if the camera runs freely.
  Trigger trigger{TriggerMode::kFreeRunning};
  /// All but the size and the focus that decides which ray a pixel sees: offset, binning, flips and
  /// zoom.
  std::string sensor{};
  std::vector<Automatic> automatic{};
  HeldValues held{};  ///< Those that are not on automatic.
  bool gave_up_trigger = false;
  std::string note{};          ///< What the user would want to know of how it was opened.
  std::int64_t delivered = 0;  ///< Frames so far.
  std::int64_t dropped = 0;    ///< Those that it counted but that did not come, or came spoilt.
};

/// An image size, and the frames a second in the format that would be taken.
struct SizeOnOffer {
  ImageSize size;
  double rate_hz = 0;
};

/// With fewer frames a second than this, guidance is hard to follow.
inline constexpr double kLeastGoodRateHz = 14;

/// A camera has the rate that was asked for if it is within this share of it, as 29.97 is of 30.
inline constexpr double kRateTolerance = 0.03;

/// A camera that is plugged in.
struct CameraEntry {
  std::string source;  ///< As it is given to OpenStream.
  std::string name;
  std::string connection;
  std::string problem{};  ///< Why it cannot be used, if that is known.
  bool on_network = false;
  std::vector<SizeOnOffer> sizes{};  ///< Of a webcam, the largest first.
};

}  // namespace ghostboard
