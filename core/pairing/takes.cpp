#include "core/pairing/takes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/error.h"
#include "core/files/limits.h"

namespace ghostboard {
namespace {

int FramesInCommon(const ImagePair& take) {
  double count = kMostFrames;
  for (const int side : Members(CamerasWith(take.files))) {
    const double after = take.recordings[side]->Facts().frame_count - take.frames[side] - 1;
    count = std::min(count, 1 + after / RateRatio(take, side));
  }
  return static_cast<int>(count);
}

/// High-speed cameras count their frames from a common trigger.
void AlignByTrigger(ImagePair& take) {
  const std::vector<int> sides = Members(CamerasWith(take.files));
  PerCamera<double> triggers{};
  double first = 0;
  for (const int side : sides) {
    const std::optional<double> trigger = take.recordings[side]->Facts().trigger_frame;
    if (!trigger) return;
    triggers[side] = *trigger;
    first = std::max(first, std::ceil(triggers[0] - *trigger / RateRatio(take, side)));
  }
  ImagePair aligned = take;
  for (const int side : sides)
    aligned.frames[side] =
        std::round(triggers[side] + (first - triggers[0]) * RateRatio(take, side));
  if (std::ranges::max(aligned.frames) < kMostFrames && FramesInCommon(aligned) > 0)
    take = std::move(aligned);
}

/// Up to `most` of `count` frames: a quarter from the very start, and the rest evenly to the end.
std::vector<double> SampledFrames(int count, int most) {
  const int at_start = most / 4;
  std::vector<double> frames(std::clamp(count, 0, most));
  for (int i = 0; i < Count(frames); ++i) {
    frames[i] = count <= most || i < at_start
                    ? i
                    : at_start + std::floor((i - at_start) * (count - 1.0 - at_start) /
                                            (most - 1 - at_start));
  }
  return frames;
}

}  // namespace

ImageSet Opened(ImageSet set) {
  if (Count(set.pairs) > kMostTakes) {
    throw InputError(fmt::format("These are {} pairs of recordings, and the limit is {}.",
                                 set.pairs.size(), kMostTakes),
                     "Choose a part of them.");
  }
  set.takes = std::exchange(set.pairs, {});
  constexpr int kSampleOfSet = 200;
  constexpr int kLeastSampleOfTake = 4;
  const int most = std::max(kSampleOfSet / Count(set.takes), kLeastSampleOfTake);
  for (ImagePair& take : set.takes) {
    for (const int side : Sides(set.cameras)) {
      take.recordings[side] = OpenRecording(take.files[side]);
      if (set.side_by_side && side == kRight) continue;
      for (const std::string& remark : take.recordings[side]->Facts().remarks)
        set.findings.push_back({FindingCode::kOddRecording, remark});
    }
    AlignByTrigger(take);
    for (const double frame : SampledFrames(FramesInCommon(take), most)) {
      PerCamera<double> frames = take.frames;
      for (const int side : Sides(set.cameras))
        frames[side] += std::round(frame * RateRatio(take, side));
      set.pairs.push_back(FramesOf(take, frames));
    }
  }
  return set;
}

double RateRatio(const ImagePair& take, int side) {
  const double ratio =
      take.recordings[side]->Facts().rate_hz / take.recordings[kLeft]->Facts().rate_hz;
  constexpr double kMostUnlike = 100;
  return ratio > 1 / kMostUnlike && ratio < kMostUnlike ? ratio : 1;
}

ImagePair FramesOf(ImagePair take, const PerCamera<double>& frames) {
  take.frames = frames;
  take.name = fmt::format("{} frame {:.0f}", take.name, frames[kLeft] + 1);
  return take;
}

std::int64_t ImageSet::PairCount() const {
  std::int64_t count = takes.empty() ? Count(pairs) : 0;
  for (const ImagePair& take : takes) count += FramesInCommon(take);
  return count;
}

std::vector<Path> ImageSet::RecordingFiles() const {
  std::vector<Path> files;
  for (const ImagePair& take : takes) {
    for (const int side : Sides(cameras))
      std::ranges::copy(take.recordings[side]->Facts().files, std::back_inserter(files));
  }
  return files;
}

}  // namespace ghostboard
