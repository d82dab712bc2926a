#pragma once

#include "core/observe/shots.h"

namespace ghostboard {

/// The target through one camera's recording: a dozen precise points and the blur of each frame, in
/// 130 bytes.
class TargetTrail {
 public:
  /// Tracks the target through every frame. `after_frame` may throw to stop it.
  TargetTrail(const ImageSet& set, const ImagePair& take, int side, const Target& target,
              const std::function<void()>& after_frame);

  /// Some whole detections, spread over the recording, to settle the target by.
  [[nodiscard]] const std::vector<Detection>& Samples() const { return samples_; }
  /// From now on, views are numbered by this target.
  void Settle(const Target& settled) { settled_ = settled; }

  [[nodiscard]] int FrameCount() const { return static_cast<int>(frames_.size()); }
  [[nodiscard]] bool Shows(int frame) const {
    return frame >= 0 && frame < FrameCount() && frames_[frame].count > 0;
  }
  [[nodiscard]] double BlurPx(int frame) const { return frames_[frame].blur_px; }
  /// Empty where the target was not found. An instant between two frames is interpolated if they
  /// are alike, and is else the nearer one.
  [[nodiscard]] View ViewAt(double frame) const;
  /// The RMS distance between two frames' points. Empty if the target jumped, or was not found.
  [[nodiscard]] std::optional<double> MotionPx(int frame, int other) const;
  /// In pixels a frame, from the nearer of its neighbours. 0 if the target jumped to both.
  [[nodiscard]] double SpeedPx(int frame) const;

 private:
  static constexpr int kMostPoints = 12;
  struct Frame {
    std::array<Eigen::Vector2f, kMostPoints> pixels;
    std::array<std::int16_t, kMostPoints> ids{};
    float blur_px = 0;
    std::int16_t count = 0;
    std::int16_t layout = 0;  ///< The index of the target that numbers its points.
  };

  std::int16_t IndexOfLayout(Target seen);

  std::vector<Frame> frames_;
  std::vector<Target> layouts_;
  std::vector<Detection> samples_;
  Target settled_;
  double jump_px_ = 0;
};

}  // namespace ghostboard
