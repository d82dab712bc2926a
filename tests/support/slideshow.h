#pragma once

#include <opencv2/core.hpp>

#include "core/capture/frame_source.h"
#include "tests/support/fixtures.h"

namespace ghostboard {

/// A camera pair that cycles through a few photographs for ever.
class Slideshow final : public FrameSource {
 public:
  explicit Slideshow(const RigPreset& preset) {
    Random random(1);
    slides_ = Photographs(preset, RandomPoses(preset, 7, random));
  }
  [[nodiscard]] std::vector<ImageSize> Sizes() const override { return {{640, 480}, {640, 480}}; }
  [[nodiscard]] bool IsLive() const override { return false; }
  std::optional<FramePair> Next(const std::stop_token& /*stop*/) override {
    ++shown_;
    return FramePair{AsCameras(slides_[shown_ % slides_.size()]), shown_ / 20.0};
  }

  [[nodiscard]] bool Shows(const PerCamera<cv::Mat>& pair) const {
    return std::ranges::any_of(slides_, [&](const Stereo<cv::Mat>& slide) {
      return cv::norm(slide[kLeft], pair[kLeft]) + cv::norm(slide[kRight], pair[kRight]) == 0;
    });
  }

 private:
  std::vector<Stereo<cv::Mat>> slides_;
  int shown_ = 0;
};

}  // namespace ghostboard
