#include "tests/support/fake_rig.h"

#include <opencv2/core.hpp>
#include <sys/resource.h>

#include <thread>

#include "core/capture/stream_pairing.h"

namespace ghostboard {
namespace {

constexpr guint64 kFakePeriodNs = 40'000'000;
// A camera that cannot render a frame between two pulses of a trigger falls out of step with the
// other.
#ifdef __SANITIZE_THREAD__
constexpr guint64 kPulsePeriodNs = 500'000'000;
#else
constexpr guint64 kPulsePeriodNs = kFakePeriodNs;
#endif

}  // namespace

FakeRig::FakeRig(const RigPreset& preset)
    : preset_(preset),
      cameras_{VirtualCamera(preset.rig.cameras[kLeft], preset.target, {.sixteen_bit = true}, 1),
               VirtualCamera(preset.rig.cameras[kRight], preset.target, {.sixteen_bit = true}, 2)},
      operator_(preset, kPractised, HomePose(preset), 1) {
#ifdef __SANITIZE_THREAD__
  // Rendering the frames then takes every core, and would starve a solver of lower priority. So
  // this thread, and all that it starts, have the lowest.
  setpriority(PRIO_PROCESS, 0, 19);
#endif
  arv_disable_interface("GigEVision");
  arv_disable_interface("USB3Vision");
  for (const int side : kSides) {
    sockets[side].rig = this;
    sockets[side].side = side;
    sockets[side].serial = side + 1;
  }
}

void FakeRig::Watch(const Snapshot& snapshot) {
  const std::lock_guard lock(mutex_);
  glance_ = Glance(snapshot.guide);
}

std::unique_ptr<Stream> FakeRig::OpenCamera(int side, CameraSettings settings) {
  if (!settings.size) settings.size = preset_.rig.cameras[side].size;
  return StreamFromAravis(
      side == kLeft ? "Camera A" : "Camera B", [this, side] { return Connect(side); }, settings);
}

std::unique_ptr<FrameSource> FakeRig::Open(const CameraSettings& settings) {
  std::vector<std::unique_ptr<Stream>> streams;
  streams.reserve(kSides.size());
  for (const int side : kSides) streams.push_back(OpenCamera(side, settings));
  return PairStreams(std::move(streams));
}

/// Each connection is to a camera fresh from power-up, with its default settings.
Owned<ArvCamera> FakeRig::Connect(int side) {
  Socket& socket = sockets[side];
  if (!socket.plugged_in) throw InputError("It is not plugged in.", "Plug it in.");
  const Owned<ArvDevice> device(
      arv_fake_device_new(std::to_string(socket.serial).c_str(), nullptr));
  socket.camera = arv_fake_device_get_fake_camera(ARV_FAKE_DEVICE(device.get()));
  arv_fake_camera_set_fill_pattern(
      socket.camera,
      [](ArvBuffer* buffer, void* data, guint32, guint32, ArvPixelFormat format) {
        Socket& filled = *static_cast<Socket*>(data);
        filled.rig->Fill(filled, buffer, format);
      },
      &socket);
  arv_fake_camera_set_trigger_frequency(socket.camera, 1e9 / kPulsePeriodNs);
  ++socket.connections;
  return Owned<ArvCamera>(arv_camera_new_with_device(device.get(), nullptr));
}

/// Both cameras tick on the wall clock's multiples of their period, so they share their moments.
cv::Mat FakeRig::Scene(int side, guint64 moment) {
  std::unique_lock lock(mutex_);
  if (!poses_.contains(moment)) {
    operator_.Step(glance_, 1e-9 * kFakePeriodNs);
    poses_[moment] = operator_.Holding().TargetPose();
  }
  const Pose pose = poses_[moment];
  lock.unlock();
  return cameras_[side].Photograph(preset_.rig.camera_from_rig[side] * pose);
}

void FakeRig::Fill(Socket& socket, ArvBuffer* buffer, ArvPixelFormat format) {
  // Aravis's fake stream runs freely whatever it is told, so the waiting is done here.
  ArvFakeCamera* camera = socket.camera;
  const bool software = arv_fake_camera_is_in_software_trigger_mode(camera) != 0;
  while (socket.stalled || !socket.plugged_in ||
         (software && arv_fake_camera_check_and_acknowledge_software_trigger(camera) == 0)) {
    if (arv_fake_camera_get_acquisition_status(camera) == 0) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  std::this_thread::sleep_for(std::chrono::milliseconds(readout_ms));
  const cv::Size size(arv_buffer_get_image_width(buffer), arv_buffer_get_image_height(buffer));
  const guint64 period_ns =
      arv_fake_camera_is_in_free_running_mode(camera) != 0 ? kFakePeriodNs : kPulsePeriodNs;
  const cv::Mat scene =
      Scene(socket.side,
            software ? ++socket.triggers : arv_buffer_get_system_timestamp(buffer) / period_ns);
  const bool bytes = ARV_PIXEL_FORMAT_BIT_PER_PIXEL(format) == 8;
  cv::Mat pixels(size, bytes ? CV_8U : CV_16U,
                 const_cast<void*>(arv_buffer_get_data(buffer, nullptr)));
  scene(cv::Rect({}, size)).convertTo(pixels, pixels.type(), bytes ? 1.0 / 257 : 1);
}

}  // namespace ghostboard
