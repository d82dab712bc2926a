#pragma once

#include <thread>

#include "core/capture/frame_source.h"
#include "core/guide/feed.h"
#include "core/guide/mailbox.h"
#include "core/guide/pacer.h"
#include "core/workspace/workspace.h"

namespace ghostboard {

WorkspaceIdentity IdentityOf(const Target& target, const FrameSource& cameras);

/// Reads a frame source on one thread, and tracks its latest frames on another. It locks the
/// cameras' automatic modes once they have had the target to adjust to.
class CameraFeed final : public Feed {
 public:
  /// Unless `real_time`, a source that is not live plays as fast as it can.
  CameraFeed(FrameSource& source, bool real_time) : source_(source), real_time_(real_time) {}

  void Start(Pipeline& pipeline) override;
  void Stop() override;
  [[nodiscard]] bool IsLive() const override { return source_.IsLive(); }
  void SetPaused(bool paused) override { pacer_.SetPaused(paused); }

 private:
  void CaptureLoop(Pipeline& pipeline, const std::stop_token& stop);
  void TrackLoop(Pipeline& pipeline, const std::stop_token& stop);
  void LockCameras(Pipeline& pipeline);

  FrameSource& source_;
  const bool real_time_;
  Pacer pacer_;
  Mailbox<FramePair> frames_;
  std::jthread tracker_;
  std::jthread capturer_;
};

}  // namespace ghostboard
