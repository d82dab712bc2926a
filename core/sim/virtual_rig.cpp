#include "core/sim/virtual_rig.h"

#include "core/base/parallel.h"
#include "core/sim/lab_bench.h"
#include "core/sim/speckle_plate.h"

namespace ghostboard {
namespace {

constexpr double kPersonsFrameRate = 30;

/// The operator comes in with the target low and a little askew.
Pose Entrance(const RigPreset& preset, std::uint64_t seed) {
  Random random(seed);
  constexpr double kMostAskewDeg = 12;
  Vector3d askew;
  for (double& angle : askew) angle = Radians(random.Uniform(-kMostAskewDeg, kMostAskewDeg));
  const Pose home = HomePose(preset);
  const Camera& camera = preset.rig.cameras[kLeft];
  const Vector3d lowered(
      0, preset.surroundings.entrance * home.translation.z() * camera.size.height / camera.fy, 0);
  return {RotationFromVector(askew) * home.rotation, home.translation + lowered};
}

VirtualCamera CameraOf(const TrueRig& truth, int side, std::uint64_t seed) {
  return {truth, side, {}, 2 * seed + side};
}

/// Well out of step, one way or the other.
double FreeOffsetS(double frame_rate, Random& random) {
  constexpr Interval kOfFrame{.min = 0.2, .max = 0.5};
  const double sign = random.Index(2) == 0 ? -1 : 1;
  return sign * random.Uniform(kOfFrame.min, kOfFrame.max) / frame_rate;
}

}  // namespace

VirtualRig::VirtualRig(const RigPreset& preset, std::uint64_t seed, Holder holder)
    : VirtualRig(TrueRig(preset, seed), seed, holder) {}

VirtualRig::VirtualRig(TrueRig truth, std::uint64_t seed, Holder holder, const OperatorModel& model)
    : truth_(std::move(truth)),
      operator_(
          truth_.Preset(), model,
          holder == Holder::kPerson ? HomePose(truth_.Preset()) : Entrance(truth_.Preset(), seed),
          seed),
      frame_rate_(holder == Holder::kPerson ? kPersonsFrameRate
                                            : truth_.Preset().surroundings.frame_rate),
      random_(seed),
      offset_s_(truth_.Preset().surroundings.free_running ? FreeOffsetS(frame_rate_, random_) : 0),
      holder_(holder) {
  for (const int side : truth_.Preset().rig.Sides())
    cameras_.push_back(CameraOf(truth_, side, seed));
  ParallelFor(Count(cameras_), [&](int side) { PaintScene(side); });
}

void VirtualRig::PaintScene(int side) {
  const RigPreset& preset = truth_.Preset();
  VirtualCamera& camera = cameras_[side];
  const Scenery scenery = PaintLabBench(preset, side);
  camera.SetBackdrop(scenery.reflectance);
  camera.SetSolids(scenery.solid_depths_mm);
  if (!specimen_painted_) return;
  const SpecklePlate plate(preset, 1);
  camera.SetBackdrop(camera.WithSpecimen(plate, preset.rig.camera_from_rig[side] * plate.Home()));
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
  operator_.Push(motion, glance_.standing);
}

double VirtualRig::BlockedS() const {
  const std::lock_guard lock(mutex_);
  return operator_.Holding().BlockedS();
}

std::vector<ImageSize> VirtualRig::Sizes() const { return ImageSizes(truth_.Preset().rig); }

void VirtualRig::Watch(const Snapshot& snapshot) {
  const std::lock_guard lock(mutex_);
  glance_ = Glance(snapshot.guide);
  frames_shown_ = snapshot.frames_tracked;
  busy_ = snapshot.guide.IsBusy();
  screen_changed_.notify_all();
}

std::optional<FramePair> VirtualRig::Next(const std::stop_token& stop) {
  PerCamera<HeldTarget> held;
  bool repaint = false;
  {
    std::unique_lock lock(mutex_);
    screen_changed_.wait(lock, stop, [&] { return frames_shown_ == frames_made_ && !busy_; });
    if (stop.stop_requested()) return std::nullopt;
    operator_.Step(holder_ == Holder::kPerson ? Glance() : glance_, 1 / frame_rate_);
    for (const int side : truth_.Preset().rig.Sides())
      held[side] = operator_.Holding().Held(side * offset_s_);
    repaint = std::exchange(specimen_painted_, specimen_wanted_) != specimen_wanted_;
  }
  FramePair frames{.images = {}, .time_s = frames_made_++ / frame_rate_};
  constexpr double kTimestampSigmaS = 0.001;
  for (int side = 1; side < Count(cameras_) && offset_s_ != 0; ++side)
    frames.delays_s[side] = side * offset_s_ + random_.Normal(kTimestampSigmaS);
  ParallelFor(Count(cameras_), [&](int side) {
    held[side].flex_mm = truth_.FlexAt(frames.time_s + side * offset_s_);
    if (repaint) PaintScene(side);
    frames.images[side] = specimen_painted_
                              ? cameras_[side].Photograph(std::nullopt)
                              : cameras_[side].Photograph(truth_.ShotOf(side, held[side]));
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
  options.image_sizes = ImageSizes(preset.rig);
  if (!preset.depths_told) return options;
  // Depths in camera 0 would hem in the poses for the others.
  if (preset.rig.CameraCount() <= 2) options.depth_mm = preset.depth_mm;
  options.volume_depth_mm = preset.volume_depth_mm;
  return options;
}

}  // namespace ghostboard
