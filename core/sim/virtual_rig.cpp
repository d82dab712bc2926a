#include "core/sim/virtual_rig.h"

#include "core/base/parallel.h"
#include "core/sim/lab_bench.h"
#include "core/sim/speckle_plate.h"

namespace ghostboard {
namespace {

/// The operator comes in with the target low and a little askew.
Pose Entrance(const RigPreset& preset, std::uint64_t seed) {
  Random random(seed);
  Vector3d askew;
  for (double& angle : askew) angle = Radians(random.Uniform(-12, 12));
  const Pose home = HomePose(preset);
  const Camera& camera = preset.rig.cameras[kLeft];
  const Vector3d lowered(0, 0.6 * home.translation.z() * camera.size.height / camera.fy, 0);
  return {RotationFromVector(askew) * home.rotation, home.translation + lowered};
}

VirtualCamera CameraOf(const TrueRig& truth, int side, std::uint64_t seed) {
  return {truth, side, {}, 2 * seed + side};
}

}  // namespace

VirtualRig::VirtualRig(const RigPreset& preset, std::uint64_t seed, Holder holder)
    : VirtualRig(TrueRig(preset, seed), seed, holder) {}

VirtualRig::VirtualRig(TrueRig truth, std::uint64_t seed, Holder holder)
    : truth_(std::move(truth)),
      cameras_{CameraOf(truth_, kLeft, seed), CameraOf(truth_, kRight, seed)},
      operator_(
          truth_.Preset(), {},
          holder == Holder::kPerson ? HomePose(truth_.Preset()) : Entrance(truth_.Preset(), seed),
          seed),
      frame_rate_(holder == Holder::kPerson ? 30 : 15),
      holder_(holder) {
  ParallelFor(2, [&](int side) { PaintScene(side); });
}

void VirtualRig::PaintScene(int side) {
  const RigPreset& preset = truth_.Preset();
  VirtualCamera& camera = cameras_[side];
  camera.SetBackdrop(PaintLabBench(preset, side));
  if (!specimen_painted_) return;
  const SpecklePlate plate(preset, 1);
  camera.SetBackdrop(camera.WithSpecimen(plate, preset.rig.CameraFromLeft(side) * plate.Home()));
}

void VirtualRig::ShowSpecimen(bool shown) {
  const std::lock_guard lock(mutex_);
  specimen_wanted_ = shown;
}

void VirtualRig::HandTo(Holder holder) {
  const std::lock_guard lock(mutex_);
  holder_ = holder;
}

void VirtualRig::Push(const Vector6d& motion) {
  const std::lock_guard lock(mutex_);
  operator_.Push(motion);
}

Stereo<ImageSize> VirtualRig::Sizes() const {
  const StereoRig& rig = truth_.Preset().rig;
  return {rig.cameras[kLeft].size, rig.cameras[kRight].size};
}

void VirtualRig::Watch(const Snapshot& snapshot) {
  const std::lock_guard lock(mutex_);
  cue_ = snapshot.guide.cue;
  standing_ = snapshot.guide.standing;
  frames_shown_ = snapshot.frames_tracked;
  busy_ = snapshot.guide.IsBusy();
  screen_changed_.notify_all();
}

std::optional<FramePair> VirtualRig::Next(const std::stop_token& stop) {
  HeldTarget held;
  bool repaint = false;
  {
    std::unique_lock lock(mutex_);
    screen_changed_.wait(lock, stop, [&] { return frames_shown_ == frames_made_ && !busy_; });
    if (stop.stop_requested()) return std::nullopt;
    operator_.SetStanding(standing_);
    operator_.Step(holder_ == Holder::kPerson ? Cue{CueKind::kNone, 0} : cue_, 1 / frame_rate_);
    held = {.left_from_target = operator_.TargetPose(), .velocity = operator_.Velocity()};
    repaint = std::exchange(specimen_painted_, specimen_wanted_) != specimen_wanted_;
  }
  FramePair frames{{}, frames_made_++ / frame_rate_};
  held.flex_mm = truth_.FlexAt(frames.time_s);
  ParallelFor(2, [&](int side) {
    if (repaint) PaintScene(side);
    frames.images[side] = specimen_painted_ ? cameras_[side].Photograph(std::nullopt)
                                            : cameras_[side].Photograph(truth_.ShotOf(side, held));
  });
  return frames;
}

VirtualCamera PresetCamera(const RigPreset& preset, int side, std::uint64_t seed) {
  return CameraOf(TrueRig(preset, seed), side, seed);
}

GuideOptions GuideOptionsFor(const RigPreset& preset) {
  GuideOptions options;
  options.target = preset.target;
  options.target.dot_mm = 0;
  options.image_sizes = {preset.rig.cameras[kLeft].size, preset.rig.cameras[kRight].size};
  options.depth_mm = preset.depth_mm;
  options.volume_depth_mm = preset.volume_depth_mm;
  return options;
}

}  // namespace ghostboard
