#pragma once

#include "core/capture/stream.h"
#include "core/geometry/rig.h"

namespace ghostboard {

/// What the two cameras saw at nearly the same moment. The pixels are never written to again.
struct FramePair {
  Stereo<cv::Mat> images;  ///< As in a Frame. One is empty while its camera is at fault.
  double time_s = 0;       ///< On the source's own clock.
  double skew_s = 0;       ///< By how much the right exposure is later.
  Stereo<Mosaic> mosaics{};
  Stereo<std::string> faults{};
  double arrival_gap_s =
      0;  ///< Between the two frames' own times, whatever the skew is known to be.
};

/// Grey or colour, with no mosaic. Throws std::runtime_error while a camera is at fault.
inline Stereo<cv::Mat> PlainImages(const FramePair& frames) {
  Stereo<cv::Mat> images;
  for (const int side : kSides) {
    if (frames.images[side].empty()) throw std::runtime_error(frames.faults[side]);
    images[side] = MosaicToColour(frames.images[side], frames.mosaics[side]);
  }
  return images;
}

/// Two cameras, two videos or a virtual rig.
class FrameSource {
 public:
  virtual ~FrameSource() = default;

  [[nodiscard]] virtual Stereo<ImageSize> Sizes() const = 0;
  // These two may be called from any thread.
  [[nodiscard]] virtual Stereo<CameraState> States() const { return {}; }
  virtual void LockAutomatic() {}

  /// A live source sets its own pace. Any other gives frames as fast as it is asked.
  [[nodiscard]] virtual bool IsLive() const = 0;

  /// Waits for the next pair. Empty at the end of a recording, or when asked to stop.
  /// Throws InputError if the source is lost for good.
  virtual std::optional<FramePair> Next(const std::stop_token& stop) = 0;
};

/// The left and right halves of a side-by-side image, sharing its pixels.
inline Stereo<cv::Mat> Halves(const cv::Mat& image) {
  const int width = image.cols / 2;
  return {image.colRange(0, width), image.colRange(image.cols - width, image.cols)};
}

}  // namespace ghostboard
