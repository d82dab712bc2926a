#pragma once

#include <condition_variable>
#include <mutex>

#include "core/guide/pipeline.h"
#include "core/sim/virtual_camera.h"
#include "core/sim/virtual_operator.h"

namespace ghostboard {

/// Virtual cameras before a lab bench and a virtual operator, as a frame source. Only images
/// leave it.
///
/// Its time advances one frame for each that the screen has shown, and stands still while a pair is
/// stored and solved. So a seed gives the same run on a fast machine and on a slow one.
class VirtualRig final : public FrameSource {
 public:
  /// Who holds the target. A person is handed it in the middle of the view, and gets more frames.
  enum class Holder { kVirtualOperator, kPerson };

  /// The seed is that of the operator and the noise.
  VirtualRig(TrueRig truth, std::uint64_t seed, Holder holder = Holder::kVirtualOperator,
             const OperatorModel& model = kPractised);
  /// Draws the flaws from the seed too.
  VirtualRig(const RigPreset& preset, std::uint64_t seed, Holder holder = Holder::kVirtualOperator);

  /// For scoring a result.
  [[nodiscard]] const TrueRig& Truth() const { return truth_; }

  [[nodiscard]] std::vector<ImageSize> Sizes() const override;
  [[nodiscard]] bool IsLive() const override { return false; }
  std::optional<FramePair> Next(const std::stop_token& stop) override;

  /// The operator looks at the screen. Pass it every snapshot of the pipeline.
  void Watch(const Snapshot& snapshot);

  // These may be called from any thread.
  void HandTo(Holder holder);
  /// A speckled plate at rest, instead of the target.
  void ShowSpecimen(bool shown);
  /// As VirtualOperator::Push.
  void Push(const Vector6d& motion);
  /// As Hand::BlockedS.
  [[nodiscard]] double BlockedS() const;

 private:
  void PaintScene(int side);

  const TrueRig truth_;
  bool specimen_painted_ = false;
  std::vector<VirtualCamera> cameras_;
  VirtualOperator operator_;
  const double frame_rate_;
  Random random_;
  const double offset_s_;  ///< Of each camera's exposures from the last one's, if they run freely.
  int frames_made_ = 0;

  mutable std::mutex mutex_;  ///< Guards the operator, and what has been seen of the screen.
  Holder holder_;
  std::condition_variable_any screen_changed_;
  Glance glance_;
  int frames_shown_ = 0;
  bool busy_ = false;
  bool specimen_wanted_ = false;
};

/// One of a preset's cameras, with the flaws of TrueRig(preset, seed).
VirtualCamera PresetCamera(const RigPreset& preset, int side, std::uint64_t seed);

/// What the user of a preset rig would tell `ghostboard guide`: the target, perhaps the depths, and
/// nothing of the cameras but their image size.
GuideOptions GuideOptionsFor(const RigPreset& preset);

}  // namespace ghostboard
