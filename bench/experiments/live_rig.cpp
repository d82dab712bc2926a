#include "bench/experiments/live_rig.h"

#include <thread>

#include "core/base/clock.h"
#include "core/base/parallel.h"
#include "core/detect/pixels/grey_image.h"
#include "core/sim/virtual_camera.h"

namespace ghostboard {

RigPreset WithSensor(ImageSize size) {
  RigPreset preset = PresetNamed("low");
  for (Camera& camera : preset.rig.cameras) {
    camera.fx = camera.fy *= static_cast<double>(size.height) / camera.size.height;
    camera.size = size;
    camera.cx = size.Centre().x();
    camera.cy = size.Centre().y();
  }
  return preset;
}

SwayingRig::SwayingRig(const RigPreset& preset, int pictures, double rate)
    : pictures_(pictures), rate_(rate) {
  const TrueRig truth(preset, 1);
  ParallelFor(2, [&](int side) {
    VirtualCamera camera(truth, side, {.backdrop = Backdrop::kSpeckle}, side);
    for (int i = 0; i < pictures; ++i) {
      const double angle = 2 * kPi * i / pictures;
      Pose pose = HomePose(preset);
      pose.translation += 0.4 * pictures * Vector3d(std::cos(angle), std::sin(angle), 0);
      pictures_[i][side] = camera.Photograph(preset.rig.camera_from_rig[side] * pose);
    }
  });
}

std::vector<ImageSize> SwayingRig::Sizes() const {
  return {SizeOf(pictures_[0][kLeft]), SizeOf(pictures_[0][kRight])};
}

std::optional<FramePair> SwayingRig::Next(const std::stop_token& stop) {
  const double due_s = std::ceil(SteadySeconds() * rate_) / rate_;
  std::this_thread::sleep_for(std::chrono::duration<double>(due_s - SteadySeconds()));
  if (stop.stop_requested()) return std::nullopt;
  return FramePair{pictures_[shown_++ % pictures_.size()], due_s};
}

}  // namespace ghostboard
