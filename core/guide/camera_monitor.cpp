#include "core/guide/camera_monitor.h"

#include <utility>

#include "core/capture/open_source.h"
#include "core/capture/stream_pairing.h"
#include "core/guide/pacer.h"

namespace ghostboard {

CameraMonitor::CameraMonitor(std::string source, CameraSettings settings,
                             std::function<void()> on_frame)
    : source_(std::move(source)), on_frame_(std::move(on_frame)) {
  reader_ = std::jthread([this, settings = std::move(settings)](const std::stop_token& stop) {
    Pacer attempts;
    for (double time_s = 0; !stop.stop_requested(); attempts.WaitFor(time_s += 1, stop)) {
      attempts.WaitFor(time_s, stop);
      try {
        Play(settings, stop);
      } catch (const std::exception& error) {
        const std::lock_guard lock(mutex_);
        status_.frame.fault = error.what();
      }
    }
  });
}

CameraMonitor::Status CameraMonitor::Latest() const {
  const std::lock_guard lock(mutex_);
  return status_;
}

void CameraMonitor::SetExposure(double time_ms) {
  const std::lock_guard lock(mutex_);
  asked_exposure_ms_ = time_ms;
  if (status_.exposure) status_.exposure->time_ms = time_ms;
}

void CameraMonitor::Play(const CameraSettings& settings, const std::stop_token& stop) {
  const std::unique_ptr<Stream> stream = OpenStream(source_, settings);
  const std::optional<Exposure> exposure = stream->CurrentExposure();
  std::unique_lock lock(mutex_);
  status_.exposure = exposure;
  lock.unlock();
  Pacer pacer;
  while (const std::optional<Frame> frame = ReadAlone(*stream, stop)) {
    if (!stream->IsLive()) pacer.WaitFor(frame->time_s, stop);
    lock.lock();
    if (!frame->image.empty()) {
      status_.frame = *frame;
      ++status_.serial;
    }
    status_.frame.fault = frame->fault;
    const std::optional<double> asked_ms = std::exchange(asked_exposure_ms_, std::nullopt);
    lock.unlock();
    if (asked_ms) stream->SetExposure(*asked_ms);
    on_frame_();
  }
}

}  // namespace ghostboard
