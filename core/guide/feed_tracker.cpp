#include "core/guide/feed_tracker.h"

#include "core/base/parallel.h"

namespace ghostboard {

TrackedPair FeedTracker::Track(const FramePair& frames, int shown_px) {
  Sighting sighting{frames.time_s,
                    {},
                    {},
                    frames.skew_s,
                    frames.images[kLeft].empty() || frames.images[kRight].empty()};
  ParallelFor(2, [&](int side) {
    const cv::Mat& image = frames.images[side];
    if (image.empty()) return;
    previews_[side] = previewers_[side].Make(image, frames.mosaics[side], shown_px);
    Pyramid pyramid(ToGrey(MosaicToGrey(image, frames.mosaics[side])));
    sighting.detections[side] = trackers_[side].Track(pyramid, frames.time_s);
    sighting.quality[side] = meters_[side].Measure(pyramid.Level(0), sighting.detections[side]);
  });
  return {std::move(sighting), previews_};
}

}  // namespace ghostboard
