#include "core/capture/live_stream.h"

#include <fmt/core.h>

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "core/base/clock.h"
#include "core/base/error.h"
#include "core/base/sleep.h"
#include "core/capture/period_meter.h"

namespace ghostboard {
namespace {

using Seconds = std::chrono::duration<double>;

constexpr double kBetweenConnectionsS = 0.5;
/// How long a reader that may hang is waited for at the end.
constexpr Seconds kWaitForReader(2);
/// A camera has stalled after this long without a frame, and this many of its periods.
constexpr double kLeastPatienceS = 1;
constexpr double kPatiencePeriods = 3;
/// It is connected anew after this many times that, and from then on less often.
constexpr double kPatiencesToRestart = 2;
constexpr double kPatiencesBetweenRestarts = 4;

/// What the reading thread shares with its stream, which it may outlive.
struct Link {
  explicit Link(LiveOptions live)
      : options(std::move(live)),
        device(options.connect()),
        size(device->Size()),
        state(device->State()) {}

  /// The counts go on from one connection to the next.
  void Adopt(CameraState fresh) {
    const std::lock_guard lock(mutex);
    fresh.delivered = state.delivered;
    fresh.dropped = state.dropped;
    state = std::move(fresh);
  }

  const LiveOptions options;
  std::mutex mutex;  ///< Guards all that can change.
  std::condition_variable_any changed;
  std::shared_ptr<Device> device;  ///< Null while there is no connection.
  const ImageSize size;
  CameraState state;
  std::deque<Frame> frames;
  std::string fault;  ///< Why there is no connection.
  std::optional<double> exposure_ms;
  int spoilt = 0;  ///< Frames, since the last good one.
  bool restart_asked = false;
  bool ended = false;
};

[[noreturn]] void RejectNewcomer(const std::string& name) {
  throw InputError(
      fmt::format("{} has come back as another camera or at another image size.", name),
      "Connect the same one as before.");
}

/// Until the connection is lost, or a new one is asked for.
void PumpFrames(Link& link, Device& device, const std::stop_token& stop) {
  constexpr std::size_t kMostWaiting = 3;
  std::optional<std::int64_t> last_number;
  while (!stop.stop_requested()) {
    std::optional<Frame> frame = device.Grab();
    const std::lock_guard lock(link.mutex);
    const bool good = frame && !frame->image.empty();
    if (std::exchange(link.restart_asked, false) && !good) return;
    if (!frame) continue;
    // A count that runs backwards has wrapped round.
    if (good && last_number)
      link.state.dropped +=
          std::max<std::int64_t>(frame->number - *last_number - 1 - link.spoilt, 0);
    if (good) last_number = frame->number;
    ++(good ? link.state.delivered : link.state.dropped);
    link.spoilt = good ? 0 : link.spoilt + 1;
    // Whoever fired the trigger waits for an answer, good or not.
    if (!good && link.state.trigger.mode != TriggerMode::kSoftware) continue;
    link.frames.push_back(std::move(*frame));
    if (link.frames.size() > kMostWaiting) link.frames.pop_front();
    link.changed.notify_all();
  }
}

std::shared_ptr<Device> Reconnect(Link& link) {
  std::shared_ptr<Device> device = link.options.connect();
  if (device->Size() != link.size) RejectNewcomer(link.options.name);
  std::unique_lock lock(link.mutex);
  link.device = device;
  link.fault.clear();
  link.restart_asked = false;
  const std::optional<double> exposure_ms = link.exposure_ms;
  lock.unlock();
  if (exposure_ms) device->SetExposure(*exposure_ms);
  link.Adopt(device->State());
  return device;
}

void KeepConnected(Link& link, std::shared_ptr<Device> device, const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    std::string fault;
    try {
      if (!device) device = Reconnect(link);
      PumpFrames(link, *device, stop);
    } catch (const std::exception& error) {
      fault = error.what();
    }
    std::unique_lock lock(link.mutex);
    link.device.reset();
    link.fault = std::move(fault);
    link.changed.notify_all();
    lock.unlock();
    device.reset();
    if (!link.options.reconnects) break;
    SleepFor(kBetweenConnectionsS, stop);
  }
  const std::lock_guard lock(link.mutex);
  link.device.reset();
  link.ended = true;
  link.changed.notify_all();
}

class LiveStream final : public Stream {
 public:
  explicit LiveStream(LiveOptions options)
      : link_(std::make_shared<Link>(std::move(options))),
        reader_([link = link_, device = link_->device](const std::stop_token& stop) mutable {
          KeepConnected(*link, std::move(device), stop);
        }) {}

  ~LiveStream() override {
    reader_.request_stop();
    std::unique_lock lock(link_->mutex);
    if (link_->options.may_hang &&
        !link_->changed.wait_for(lock, kWaitForReader, [&] { return link_->ended; }))
      reader_.detach();
  }

  [[nodiscard]] ImageSize Size() const override { return link_->size; }
  [[nodiscard]] bool IsLive() const override { return true; }
  [[nodiscard]] CameraState State() const override {
    const std::lock_guard lock(link_->mutex);
    return link_->state;
  }

  std::optional<Frame> Read(const std::stop_token& stop) override {
    // Faults are reported this often, which is the other camera's frame rate meanwhile.
    constexpr double kReportS = 0.04;
    // A trigger that has never come is not waited for as long as a slow camera's first frame is.
    const CameraState state = State();
    const bool untried = state.delivered == 0 && state.trigger.mode == TriggerMode::kHardware;
    const double patience_s =
        untried ? kLeastPatienceS
                : std::max(kLeastPatienceS, kPatiencePeriods * period_.PeriodS(kLeastPatienceS));
    if (!waiting_since_s_)
      restart_at_s_ = waiting_since_s_.emplace(SteadySeconds()) + kPatiencesToRestart * patience_s;
    // A camera that has just been fired gets its full time to answer, whatever went before.
    const double stalled_at_s = std::max(*waiting_since_s_, fired_at_s_) + patience_s;

    std::unique_lock lock(link_->mutex);
    const bool was_lost = !link_->fault.empty();
    link_->changed.wait_for(
        lock, stop,
        Seconds(was_lost ? kReportS : std::max(stalled_at_s - SteadySeconds(), kReportS)), [&] {
          return !link_->frames.empty() || link_->ended || (!was_lost && !link_->fault.empty());
        });
    if (stop.stop_requested()) return std::nullopt;
    const double now_s = SteadySeconds();
    if (!link_->frames.empty()) {
      Frame frame = std::move(link_->frames.front());
      link_->frames.pop_front();
      if (!frame.image.empty()) {
        period_.Add(frame.time_s);
        waiting_since_s_.reset();
      }
      if (!frame.image.empty() || now_s < *waiting_since_s_ + patience_s) return frame;
    }
    if (link_->ended) {
      throw InputError(fmt::format("{} has stopped giving frames.", link_->options.name),
                       "Check it, then start again with the same workspace to carry on.");
    }
    if (now_s > restart_at_s_ && link_->options.reconnects) {
      link_->restart_asked = true;
      restart_at_s_ = now_s + kPatiencesBetweenRestarts * patience_s;
    }
    return Frame{
        .image = {}, .time_s = now_s, .fault = link_->fault.empty() ? StallText() : link_->fault};
  }

  void Fire() override {
    fired_at_s_ = SteadySeconds();
    std::unique_lock lock(link_->mutex);
    link_->frames.clear();
    lock.unlock();
    if (const std::shared_ptr<Device> device = Connected()) device->Fire();
  }

  [[nodiscard]] std::optional<Exposure> CurrentExposure() const override {
    const std::shared_ptr<Device> device = Connected();
    return device ? device->CurrentExposure() : std::nullopt;
  }

  void LockAutomatic() override {
    if (const std::shared_ptr<Device> device = Connected()) {
      device->LockAutomatic();
      link_->Adopt(device->State());
    }
  }

  void SetExposure(double time_ms) override {
    if (const std::shared_ptr<Device> device = Connected()) {
      device->SetExposure(time_ms);
      link_->Adopt(device->State());
    }
    const std::lock_guard lock(link_->mutex);
    link_->exposure_ms = time_ms;
  }

 private:
  [[nodiscard]] std::shared_ptr<Device> Connected() const {
    const std::lock_guard lock(link_->mutex);
    return link_->device;
  }

  [[nodiscard]] std::string StallText() const {
    const LiveOptions& options = link_->options;
    if (link_->spoilt > 0) {
      return options.name +
             " sends only incomplete frames. Check its cable, and give it a USB "
             "controller or network port of its own, or a lower rate.";
    }
    return fmt::format("{} has stalled. Check its cable{}.", options.name,
                       link_->state.trigger.mode == TriggerMode::kHardware
                           ? ", and the trigger pulses on " + link_->state.trigger.line
                           : "");
  }

  std::shared_ptr<Link> link_;
  PeriodMeter period_;
  std::optional<double> waiting_since_s_;
  double restart_at_s_ = 0;
  double fired_at_s_ = 0;
  std::jthread reader_;
};

}  // namespace

void RequireSameCamera(const std::string& name, std::optional<std::string>& first_id,
                       const std::string& id) {
  if (first_id.value_or(id) != id) RejectNewcomer(name);
  first_id = id;
}

void ReportLeftChanged(const CameraSettings& settings, const std::string& name,
                       const std::vector<std::string>& left) {
  if (left.empty() || !settings.on_left_changed) return;
  std::string text;
  for (const std::string& setting : left) text += (text.empty() ? "" : "; ") + setting;
  settings.on_left_changed(
      fmt::format("{} could not be put back as it was. Before you measure, check that it has: {}.",
                  name, text));
}

std::unique_ptr<Stream> OpenLiveStream(LiveOptions options) {
  return std::make_unique<LiveStream>(std::move(options));
}

}  // namespace ghostboard
