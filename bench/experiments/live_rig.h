#pragma once

#include "core/capture/frame_source.h"
#include "core/sim/rig_presets.h"

namespace ghostboard {

/// The `low` rig with another sensor.
RigPreset WithSensor(ImageSize size);

/// Live cameras that show a swaying target over speckle. The pictures are rendered beforehand, so
/// that rendering them is not measured.
class SwayingRig final : public FrameSource {
 public:
  SwayingRig(const RigPreset& preset, int pictures, double rate);

  [[nodiscard]] std::vector<ImageSize> Sizes() const override;
  [[nodiscard]] bool IsLive() const override { return true; }
  std::optional<FramePair> Next(const std::stop_token& stop) override;

 private:
  std::vector<PerCamera<cv::Mat>> pictures_;
  double rate_;
  int shown_ = 0;
};

}  // namespace ghostboard
