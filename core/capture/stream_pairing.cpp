#include "core/capture/stream_pairing.h"

#include <algorithm>
#include <cmath>

#include "core/base/clock.h"
#include "core/base/error.h"
#include "core/capture/period_meter.h"
#include "core/image/halves.h"

namespace ghostboard {
namespace {

bool IsSpoilt(const Frame& frame) { return frame.image.empty() && frame.fault.empty(); }

/// With the delays that their timestamps tell.
FramePair Joined(const std::vector<Frame>& frames) {
  FramePair pair{.images = {}, .time_s = frames[kLeft].time_s};
  for (const int side : Sides(Count(frames))) {
    pair.images[side] = frames[side].image;
    pair.delays_s[side] = frames[side].time_s - pair.time_s;
    pair.mosaics[side] = frames[side].mosaic;
    pair.faults[side] = frames[side].fault;
  }
  pair.arrival_gap_s = Spread(pair.delays_s, AllCameras(Count(frames)));
  if (!pair.IsWhole()) pair.delays_s = {};
  return pair;
}

/// Whether the frames would lie clearly closer in time if the earliest few gave way to their next.
bool CouldBeCloser(const std::vector<Frame>& frames, double period_s) {
  // Or cameras exactly half a period apart would never pair.
  constexpr double kClearlyPeriods = 0.1;
  std::vector<double> times_s(frames.size());
  std::ranges::transform(frames, times_s.begin(), &Frame::time_s);
  std::ranges::sort(times_s);
  for (int kept = 1; kept < Count(times_s); ++kept) {
    const double spread_s = std::max(times_s[kept - 1] + period_s, times_s.back()) - times_s[kept];
    if (spread_s < times_s.back() - times_s.front() - kClearlyPeriods * period_s) return true;
  }
  return false;
}

class PairedStreams final : public FrameSource {
 public:
  explicit PairedStreams(std::vector<std::unique_ptr<Stream>> streams)
      : streams_(std::move(streams)), sides_(Sides(Count(streams_))) {}

  [[nodiscard]] std::vector<ImageSize> Sizes() const override {
    std::vector<ImageSize> sizes(streams_.size());
    std::ranges::transform(streams_, sizes.begin(), &Stream::Size);
    return sizes;
  }
  [[nodiscard]] PerCamera<CameraState> States() const override {
    PerCamera<CameraState> states;
    std::ranges::transform(streams_, states.begin(), &Stream::State);
    return states;
  }
  void LockAutomatic() override {
    for (const std::unique_ptr<Stream>& stream : streams_) stream->LockAutomatic();
  }
  [[nodiscard]] bool IsLive() const override { return streams_[kLeft]->IsLive(); }

  std::optional<FramePair> Next(const std::stop_token& stop) override {
    for (const int side : sides_) modes_[side] = streams_[side]->State().trigger.mode;
    return Has(TriggerMode::kSoftware) ? NextFired(stop) : NextMatched(stop);
  }

 private:
  [[nodiscard]] bool Has(TriggerMode mode) const { return std::ranges::count(modes_, mode) > 0; }

  bool Advance(int side, std::vector<Frame>& frames, const std::stop_token& stop) {
    std::optional<Frame> frame = streams_[side]->Read(stop);
    if (!frame) return false;
    if (!frame->image.empty()) periods_[side].Add(frame->time_s);
    frames[side] = std::move(*frame);
    return true;
  }

  bool AdvanceAll(std::vector<Frame>& frames, const std::stop_token& stop) {
    return std::ranges::all_of(sides_, [&](int side) { return Advance(side, frames, stop); });
  }

  /// Returns each camera's delay.
  PerCamera<double> Fire() {
    PerCamera<double> times_s{};
    // Those that are not on a software trigger only forget their frames, and do so first.
    for (const bool by_software : {false, true}) {
      for (const int side : sides_) {
        if ((modes_[side] == TriggerMode::kSoftware) != by_software) continue;
        const double start_s = SteadySeconds();
        streams_[side]->Fire();
        // A command takes effect about halfway through its round trip.
        times_s[side] = (start_s + SteadySeconds()) / 2;
      }
    }
    PerCamera<double> delays_s{};
    for (const int side : sides_) delays_s[side] = times_s[side] - times_s[kLeft];
    return Has(TriggerMode::kHardware) ? PerCamera<double>() : delays_s;
  }

  std::optional<FramePair> NextFired(const std::stop_token& stop) {
    std::vector<Frame> frames(streams_.size());
    while (true) {
      const double start_s = SteadySeconds();
      const PerCamera<double> delays_s = Fire();
      if (!AdvanceAll(frames, stop)) return std::nullopt;
      if (std::ranges::any_of(frames, IsSpoilt)) continue;
      FramePair pair = Joined(frames);
      // After a fault, a camera may answer an earlier trigger.
      if (std::exchange(had_fault_, !pair.IsWhole()) && !had_fault_) continue;
      if (!Has(TriggerMode::kFreeRunning)) pair.delays_s = delays_s;
      pair.time_s = start_s;
      return pair;
    }
  }

  std::optional<FramePair> NextMatched(const std::stop_token& stop) {
    constexpr double kUntilKnownS = 1.0 / 30;
    constexpr double kMostPeriodsOnALine = 0.75;
    const bool on_a_line = Has(TriggerMode::kHardware);

    std::vector<Frame> frames(streams_.size());
    if (!AdvanceAll(frames, stop)) return std::nullopt;
    while (true) {
      FramePair pair = Joined(frames);
      if (!pair.IsWhole()) return pair;
      double period_s = std::numeric_limits<double>::infinity();
      PerCamera<std::int64_t> leads{};
      for (const int side : sides_) {
        period_s = std::min(period_s, periods_[side].PeriodS(kUntilKnownS));
        leads[side] = frames[kLeft].number - frames[side].number;
      }
      // Cameras on one trigger, or on one another's, count in step, however unevenly their frames
      // arrive. The times still have to rule out that one has missed a pulse.
      if (on_a_line && number_leads_ == leads &&
          pair.arrival_gap_s < kMostPeriodsOnALine * period_s) {
        pair.delays_s = {};
        return pair;
      }
      if (!CouldBeCloser(frames, period_s)) {
        number_leads_ = leads;
        return pair;
      }
      const int earliest =
          std::ranges::min(sides_, {}, [&](int side) { return frames[side].time_s; });
      if (!Advance(earliest, frames, stop)) return std::nullopt;
    }
  }

  std::vector<std::unique_ptr<Stream>> streams_;
  std::span<const int> sides_;
  PerCamera<TriggerMode> modes_{};
  PerCamera<PeriodMeter> periods_;
  std::optional<PerCamera<std::int64_t>> number_leads_;  ///< Of camera 0, in the last pair.
  bool had_fault_ = false;
};

class SideBySideStream final : public FrameSource {
 public:
  explicit SideBySideStream(std::unique_ptr<Stream> stream) : stream_(std::move(stream)) {}

  [[nodiscard]] std::vector<ImageSize> Sizes() const override {
    const ImageSize half{stream_->Size().width / 2, stream_->Size().height};
    return {half, half};
  }
  [[nodiscard]] PerCamera<CameraState> States() const override {
    return {stream_->State(), stream_->State()};
  }
  void LockAutomatic() override { stream_->LockAutomatic(); }
  [[nodiscard]] bool IsLive() const override { return stream_->IsLive(); }

  std::optional<FramePair> Next(const std::stop_token& stop) override {
    const std::optional<Frame> frame = ReadAlone(*stream_, stop);
    if (!frame) return std::nullopt;
    if (frame->image.empty()) return Joined({*frame, *frame});
    return FramePair{Halves(MosaicToColour(frame->image, frame->mosaic)), frame->time_s};
  }

 private:
  std::unique_ptr<Stream> stream_;
};

}  // namespace

std::optional<Frame> ReadAlone(Stream& stream, const std::stop_token& stop) {
  while (true) {
    if (stream.State().trigger.mode == TriggerMode::kSoftware) stream.Fire();
    std::optional<Frame> frame = stream.Read(stop);
    if (!frame || !IsSpoilt(*frame)) return frame;
  }
}

std::unique_ptr<FrameSource> PairStreams(std::vector<std::unique_ptr<Stream>> streams) {
  if (std::ranges::count(streams, streams[0]->IsLive(), &Stream::IsLive) != Count(streams)) {
    throw InputError(
        "One source is live and another is a recording, so their frames cannot be paired.",
        "Give only cameras, or only videos.");
  }
  return std::make_unique<PairedStreams>(std::move(streams));
}

std::unique_ptr<FrameSource> SplitStream(std::unique_ptr<Stream> stream) {
  return std::make_unique<SideBySideStream>(std::move(stream));
}

}  // namespace ghostboard
