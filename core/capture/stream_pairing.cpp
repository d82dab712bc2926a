#include "core/capture/stream_pairing.h"

#include <algorithm>
#include <cmath>
#include <deque>

#include "core/base/error.h"
#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// The time between a stream's frames, from its recent timestamps. Dropped frames do not lengthen
/// it.
class PeriodMeter {
 public:
  void Add(double time_s) {
    if (last_s_ && time_s > *last_s_) gaps_s_.push_back(time_s - *last_s_);
    if (gaps_s_.size() > 9) gaps_s_.pop_front();
    last_s_ = time_s;
  }
  [[nodiscard]] double PeriodS() const {
    constexpr double kUntilKnownS = 1.0 / 30;
    return gaps_s_.empty() ? kUntilKnownS : Quantile({gaps_s_.begin(), gaps_s_.end()}, 0.3);
  }

 private:
  std::optional<double> last_s_;
  std::deque<double> gaps_s_;
};

class PairedStreams final : public FrameSource {
 public:
  explicit PairedStreams(Stereo<std::unique_ptr<Stream>> streams) : streams_(std::move(streams)) {}

  [[nodiscard]] Stereo<ImageSize> Sizes() const override {
    return {streams_[kLeft]->Size(), streams_[kRight]->Size()};
  }
  [[nodiscard]] bool IsLive() const override { return streams_[kLeft]->IsLive(); }

  std::optional<FramePair> Next(const std::stop_token& stop) override {
    Stereo<Frame> frames;
    const auto advance = [&](int side) {
      std::optional<Frame> frame = streams_[side]->Read(stop);
      if (!frame) return false;
      periods_[side].Add(frame->time_s);
      frames[side] = std::move(*frame);
      return true;
    };
    if (!advance(kLeft) || !advance(kRight)) return std::nullopt;
    while (true) {
      // A little over half, or cameras exactly half a period apart would never pair.
      const double tolerance_s =
          0.55 * std::min(periods_[kLeft].PeriodS(), periods_[kRight].PeriodS());
      const double lead_s = frames[kLeft].time_s - frames[kRight].time_s;
      if (std::abs(lead_s) <= tolerance_s)
        return FramePair{{frames[kLeft].image, frames[kRight].image}, frames[kLeft].time_s};
      if (!advance(lead_s > 0 ? kRight : kLeft)) return std::nullopt;
    }
  }

 private:
  Stereo<std::unique_ptr<Stream>> streams_;
  Stereo<PeriodMeter> periods_;
};

class SideBySideStream final : public FrameSource {
 public:
  explicit SideBySideStream(std::unique_ptr<Stream> stream) : stream_(std::move(stream)) {}

  [[nodiscard]] Stereo<ImageSize> Sizes() const override {
    const ImageSize half{stream_->Size().width / 2, stream_->Size().height};
    return {half, half};
  }
  [[nodiscard]] bool IsLive() const override { return stream_->IsLive(); }

  std::optional<FramePair> Next(const std::stop_token& stop) override {
    const std::optional<Frame> frame = stream_->Read(stop);
    if (!frame) return std::nullopt;
    return FramePair{Halves(frame->image), frame->time_s};
  }

 private:
  std::unique_ptr<Stream> stream_;
};

}  // namespace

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
