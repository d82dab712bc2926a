#include "core/observe/recording_scan.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/detect/live/tracker.h"
#include "core/detect/live/view_quality.h"
#include "core/detect/pixels/grey_image.h"
#include "core/detect/target_consensus.h"

namespace ghostboard {

TargetTrail::TargetTrail(const ImageSet& set, const ImagePair& take, int side, const Target& target,
                         const std::function<void()>& after_frame)
    : frames_(take.recordings[side]->Facts().frame_count), settled_(target) {
  constexpr int kMostSamples = 32;
  constexpr int kFewestPoints = 6;
  Tracker tracker(target);
  QualityMeter meter;
  ImagePair pair = take;
  for (int index = 0, found = 0, stride = 1; index < FrameCount(); after_frame(), ++index) {
    pair.frames[side] = index;
    cv::Mat grey;
    try {
      grey = GreyForDetection(ReadShot(set, pair, side));
    } catch (const InputError&) {
      // A damaged frame is one more that cannot be picked.
      continue;
    }
    jump_px_ = kFrameJumpShare * SizeOf(grey).Longest();
    Pyramid pyramid(grey);
    const Detection detection = tracker.Track(pyramid, index);
    if (detection.view.empty() || detection.partial) continue;
    const ViewQuality quality = meter.Measure(grey, detection);
    if (Count(quality.anchors) < kFewestPoints) continue;
    Frame& frame = frames_[index];
    frame.blur_px = static_cast<float>(quality.blur_px);
    frame.layout = IndexOfLayout(detection.seen);
    for (const Anchor& anchor : Thinned(quality.anchors, kMostPoints)) {
      frame.ids[frame.count] = static_cast<std::int16_t>(anchor.id);
      frame.pixels[frame.count++] = anchor.pixel.cast<float>();
    }
    if (found++ % stride == 0) samples_.push_back(detection);
    if (Count(samples_) < kMostSamples) continue;
    samples_ = Thinned(samples_, kMostSamples / 2);
    stride *= 2;
  }
}

std::int16_t TargetTrail::IndexOfLayout(Target seen) {
  seen.dot_mm = seen.marker_mm = 0;
  const auto index = std::ranges::find(layouts_, seen) - layouts_.begin();
  if (index == Count(layouts_)) layouts_.push_back(seen);
  return static_cast<std::int16_t>(std::min<std::ptrdiff_t>(index, INT16_MAX));
}

View TargetTrail::ViewAt(double frame) const {
  const auto nearest = static_cast<int>(std::lround(frame));
  if (!Shows(nearest)) return {};
  if (const double before = std::floor(frame); before != frame)
    return ViewBetween(ViewAt(before), ViewAt(before + 1), frame - before, jump_px_)
        .value_or(ViewAt(nearest));
  const Frame& seen = frames_[nearest];
  Detection detection{.view = {}, .seen = layouts_[seen.layout]};
  for (int i = 0; i < seen.count; ++i)
    detection.view.push_back({seen.ids[i], seen.pixels[i].cast<double>()});
  return ViewOf(detection, settled_);
}

std::optional<double> TargetTrail::MotionPx(int frame, int other) const {
  const std::vector<Match> matches = Matches({ViewAt(frame), ViewAt(other)});
  if (matches.size() < 3) return std::nullopt;
  double sum = 0;
  for (const Match& match : matches) sum += (match.pixels[1] - match.pixels[0]).squaredNorm();
  const double motion_px = std::sqrt(sum / Count(matches));
  return motion_px < jump_px_ ? std::optional(motion_px) : std::nullopt;
}

double TargetTrail::SpeedPx(int frame) const {
  const std::optional<double> before = MotionPx(frame, frame - 1);
  const std::optional<double> after = MotionPx(frame, frame + 1);
  return before && after ? std::min(*before, *after) : before.value_or(after.value_or(0));
}

}  // namespace ghostboard
