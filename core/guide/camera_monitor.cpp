#include "core/guide/camera_monitor.h"

#include <utility>

#include "core/capture/open_source.h"
#include "core/capture/stream_pairing.h"
#include "core/guide/pacer.h"

namespace ghostboard {

/// What the reading thread shares with its monitor, which it may outlive.
struct CameraMonitor::Shared {
  void Play(const CameraSettings& settings, const std::stop_token& stop) {
    const std::unique_ptr<Stream> stream = OpenStream(source, settings);
    const std::optional<Exposure> exposure = stream->CurrentExposure();
    std::unique_lock lock(mutex);
    status.exposure = exposure;
    lock.unlock();
    Pacer pacer;
    while (const std::optional<Frame> frame = ReadAlone(*stream, stop)) {
      if (!stream->IsLive()) pacer.WaitFor(frame->time_s, stop);
      CameraState state = stream->State();
      lock.lock();
      status.state = std::move(state);
      if (stop.stop_requested()) return;
      if (!frame->image.empty()) {
        status.frame = *frame;
        ++status.serial;
      }
      status.frame.fault = frame->fault;
      on_frame();
      const std::optional<double> asked_ms = std::exchange(asked_exposure_ms, std::nullopt);
      lock.unlock();
      if (!asked_ms) continue;
      stream->SetExposure(*asked_ms);
      // The camera rounds it to its own steps.
      const std::optional<Exposure> taken = stream->CurrentExposure();
      lock.lock();
      if (taken && !asked_exposure_ms) status.exposure = taken;
      lock.unlock();
    }
  }

  void PlayAgainAndAgain(const CameraSettings& settings, const std::stop_token& stop) {
    Pacer attempts;
    for (int second = 0; attempts.WaitFor(second, stop), !stop.stop_requested(); ++second) {
      try {
        Play(settings, stop);
      } catch (const std::exception& error) {
        const std::lock_guard lock(mutex);
        status.frame.fault = error.what();
        status.lacks_bandwidth = dynamic_cast<const BandwidthError*>(&error) != nullptr;
      }
    }
    const std::lock_guard lock(mutex);
    ended = true;
    changed.notify_all();
  }

  std::string source;
  std::function<void()> on_frame;
  std::mutex mutex;  ///< Guards what follows.
  std::condition_variable changed;
  Status status;
  std::optional<double> asked_exposure_ms;
  bool ended = false;
};

CameraMonitor::CameraMonitor(std::string source, CameraSettings settings,
                             std::function<void()> on_frame)
    : shared_(std::make_shared<Shared>()) {
  shared_->source = std::move(source);
  shared_->on_frame = std::move(on_frame);
  reader_ =
      std::jthread([shared = shared_, settings = std::move(settings)](const std::stop_token& stop) {
        shared->PlayAgainAndAgain(settings, stop);
      });
}

CameraMonitor::~CameraMonitor() {
  // OpenCV waits without end for a pipeline's first frame; that thread is then left to end alone.
  constexpr std::chrono::seconds kLongestWait(6);
  reader_.request_stop();
  std::unique_lock lock(shared_->mutex);
  if (!shared_->changed.wait_for(lock, kLongestWait, [&] { return shared_->ended; }))
    reader_.detach();
}

const std::string& CameraMonitor::Source() const { return shared_->source; }

CameraMonitor::Status CameraMonitor::Latest() const {
  const std::lock_guard lock(shared_->mutex);
  return shared_->status;
}

void CameraMonitor::SetExposure(double time_ms) {
  const std::lock_guard lock(shared_->mutex);
  shared_->asked_exposure_ms = time_ms;
  if (shared_->status.exposure) shared_->status.exposure->time_ms = time_ms;
}

}  // namespace ghostboard
