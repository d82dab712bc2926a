#include "core/capture/stream_pairing.h"

#include <algorithm>
#include <cmath>

#include "core/base/clock.h"
#include "core/base/error.h"
#include "core/capture/period_meter.h"

namespace ghostboard {
namespace {

bool IsSpoilt(const Frame& frame) { return frame.image.empty() && frame.fault.empty(); }

FramePair Joined(const Stereo<Frame>& frames, double skew_s) {
  const auto& [left, right] = frames;
  return {{left.image, right.image},
          left.time_s,
          skew_s,
          {left.mosaic, right.mosaic},
          {left.fault, right.fault},
          std::abs(right.time_s - left.time_s)};
}

class PairedStreams final : public FrameSource {
 public:
  explicit PairedStreams(Stereo<std::unique_ptr<Stream>> streams) : streams_(std::move(streams)) {}

  [[nodiscard]] Stereo<ImageSize> Sizes() const override {
    return {streams_[kLeft]->Size(), streams_[kRight]->Size()};
  }
  [[nodiscard]] Stereo<CameraState> States() const override {
    return {streams_[kLeft]->State(), streams_[kRight]->State()};
  }
  void LockAutomatic() override {
    for (const std::unique_ptr<Stream>& stream : streams_) stream->LockAutomatic();
  }
  [[nodiscard]] bool IsLive() const override { return streams_[kLeft]->IsLive(); }

  std::optional<FramePair> Next(const std::stop_token& stop) override {
    for (const int side : kSides) modes_[side] = streams_[side]->State().trigger.mode;
    return Has(TriggerMode::kSoftware) ? NextFired(stop) : NextMatched(stop);
  }

 private:
  [[nodiscard]] bool Has(TriggerMode mode) const { return std::ranges::count(modes_, mode) > 0; }

  bool Advance(int side, Stereo<Frame>& frames, const std::stop_token& stop) {
    std::optional<Frame> frame = streams_[side]->Read(stop);
    if (!frame) return false;
    if (!frame->image.empty()) periods_[side].Add(frame->time_s);
    frames[side] = std::move(*frame);
    return true;
  }

  std::optional<FramePair> NextFired(const std::stop_token& stop) {
    Stereo<Frame> frames;
    while (true) {
      const double start_s = SteadySeconds();
      // One that is not on a software trigger only forgets its frames, and does so first.
      const int first = modes_[kRight] == TriggerMode::kSoftware ? kLeft : kRight;
      for (const int side : {first, 1 - first}) streams_[side]->Fire();
      // Each command takes effect about halfway through its round trip.
      double skew_s = Has(TriggerMode::kHardware) ? 0 : (SteadySeconds() - start_s) / 2;
      if (!Advance(kLeft, frames, stop) || !Advance(kRight, frames, stop)) return std::nullopt;
      if (std::ranges::any_of(frames, IsSpoilt)) continue;
      // After a fault, a camera may answer an earlier trigger.
      const bool recovering =
          std::exchange(had_fault_, !frames[kLeft].fault.empty() || !frames[kRight].fault.empty());
      if (recovering && !had_fault_) continue;
      if (Has(TriggerMode::kFreeRunning) && !had_fault_)
        skew_s = frames[kRight].time_s - frames[kLeft].time_s;
      FramePair pair = Joined(frames, skew_s);
      pair.time_s = start_s;
      return pair;
    }
  }

  std::optional<FramePair> NextMatched(const std::stop_token& stop) {
    constexpr double kUntilKnownS = 1.0 / 30;
    Stereo<Frame> frames;
    if (!Advance(kLeft, frames, stop) || !Advance(kRight, frames, stop)) return std::nullopt;
    while (true) {
      const auto& [left, right] = frames;
      if (!left.fault.empty() || !right.fault.empty()) return Joined(frames, 0);
      const double period_s =
          std::min(periods_[kLeft].PeriodS(kUntilKnownS), periods_[kRight].PeriodS(kUntilKnownS));
      const double lead_s = left.time_s - right.time_s;
      // Cameras on one trigger, or one on the other's, count in step, however unevenly their frames
      // arrive. The times still have to rule out that one has missed a pulse.
      if (Has(TriggerMode::kHardware) && number_lead_ == left.number - right.number &&
          std::abs(lead_s) < 0.75 * period_s)
        return Joined(frames, 0);
      // A little over half, or cameras exactly half a period apart would never pair.
      if (std::abs(lead_s) <= 0.55 * period_s) {
        number_lead_ = left.number - right.number;
        return Joined(frames, -lead_s);
      }
      if (!Advance(lead_s > 0 ? kRight : kLeft, frames, stop)) return std::nullopt;
    }
  }

  Stereo<std::unique_ptr<Stream>> streams_;
  Stereo<TriggerMode> modes_{};
  Stereo<PeriodMeter> periods_;
  std::optional<std::int64_t> number_lead_;  ///< Of the left camera, in the last pair.
  bool had_fault_ = false;
};

class SideBySideStream final : public FrameSource {
 public:
  explicit SideBySideStream(std::unique_ptr<Stream> stream) : stream_(std::move(stream)) {}

  [[nodiscard]] Stereo<ImageSize> Sizes() const override {
    const ImageSize half{stream_->Size().width / 2, stream_->Size().height};
    return {half, half};
  }
  [[nodiscard]] Stereo<CameraState> States() const override {
    return {stream_->State(), stream_->State()};
  }
  void LockAutomatic() override { stream_->LockAutomatic(); }
  [[nodiscard]] bool IsLive() const override { return stream_->IsLive(); }

  std::optional<FramePair> Next(const std::stop_token& stop) override {
    const std::optional<Frame> frame = ReadAlone(*stream_, stop);
    if (!frame) return std::nullopt;
    if (frame->image.empty()) return Joined({*frame, *frame}, 0);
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

std::unique_ptr<FrameSource> PairStreams(std::unique_ptr<Stream> left,
                                         std::unique_ptr<Stream> right) {
  if (left->IsLive() != right->IsLive()) {
    throw InputError(
        "One source is live and the other is a recording, so their frames cannot be paired.",
        "Give two cameras or two videos.");
  }
  return std::make_unique<PairedStreams>(
      Stereo<std::unique_ptr<Stream>>{std::move(left), std::move(right)});
}

std::unique_ptr<FrameSource> SplitStream(std::unique_ptr<Stream> stream) {
  return std::make_unique<SideBySideStream>(std::move(stream));
}

}  // namespace ghostboard
