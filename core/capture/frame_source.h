#pragma once

#include "core/capture/stream.h"
#include "core/geometry/rig.h"

namespace ghostboard {

/// What the cameras saw at nearly the same moment. The pixels are never written to again.
struct FramePair {
  PerCamera<cv::Mat> images;     ///< As in a Frame. One is empty while its camera is at fault.
  double time_s = 0;             ///< On the source's own clock.
  PerCamera<double> delays_s{};  ///< By how much each exposure is later than camera 0's.
  PerCamera<Mosaic> mosaics{};
  PerCamera<std::string> faults{};
  /// Between the frames' own times, whatever the delays are known to be.
  double arrival_gap_s = 0;

  [[nodiscard]] bool IsWhole() const { return CamerasWith(faults).none(); }
};

/// Grey or colour, with no mosaic. Throws std::runtime_error while a camera is at fault.
inline PerCamera<cv::Mat> PlainImages(const FramePair& frames) {
  if (!frames.IsWhole())
    throw std::runtime_error(frames.faults[Members(CamerasWith(frames.faults))[0]]);
  PerCamera<cv::Mat> images;
  for (const int side : Members(CamerasWith(frames.images)))
    images[side] = MosaicToColour(frames.images[side], frames.mosaics[side]);
  return images;
}

/// Cameras, videos or a virtual rig.
class FrameSource {
 public:
  virtual ~FrameSource() = default;

  [[nodiscard]] virtual std::vector<ImageSize> Sizes() const = 0;
  [[nodiscard]] int CameraCount() const { return Count(Sizes()); }

  // These two may be called from any thread.
  [[nodiscard]] virtual PerCamera<CameraState> States() const { return {}; }
  virtual void LockAutomatic() {}

  /// A live source sets its own pace. Any other gives frames as fast as it is asked.
  [[nodiscard]] virtual bool IsLive() const = 0;

  /// Waits for the next pair. Empty at the end of a recording, or when asked to stop.
  /// Throws InputError if the source is lost for good.
  virtual std::optional<FramePair> Next(const std::stop_token& stop) = 0;
};

}  // namespace ghostboard
