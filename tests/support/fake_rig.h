#pragma once

#include <atomic>
#include <map>
#include <mutex>

#include "core/capture/linux/genicam_device.h"
#include "core/sim/virtual_rig.h"

namespace ghostboard {

/// Two of Aravis's in-process fake cameras, which see a virtual rig and its operator. Neither the
/// network nor USB is touched.
class FakeRig {
 public:
  struct Socket {
    FakeRig* rig = nullptr;
    int side = 0;
    std::atomic<bool> plugged_in = true;
    std::atomic<bool> stalled = false;
    std::atomic<int> triggers = 0;
    std::atomic<int> connections = 0;
    std::atomic<int> serial = 0;
    std::atomic<ArvFakeCamera*> camera = nullptr;
  };

  explicit FakeRig(const RigPreset& preset);

  std::unique_ptr<Stream> OpenCamera(int side, CameraSettings settings);
  std::unique_ptr<FrameSource> Open(const CameraSettings& settings);

  /// The operator looks at the screen.
  void Watch(const Snapshot& snapshot);

  Stereo<Socket> sockets;
  std::atomic<int> readout_ms = 0;

 private:
  Owned<ArvCamera> Connect(int side);
  void Fill(Socket& socket, ArvBuffer* buffer, ArvPixelFormat format);
  cv::Mat Scene(int side, guint64 moment);

  RigPreset preset_;
  std::mutex mutex_;
  Stereo<VirtualCamera> cameras_;
  VirtualOperator operator_;
  std::map<guint64, Pose> poses_;
  Glance glance_;
};

}  // namespace ghostboard
