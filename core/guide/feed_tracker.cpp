#include "core/guide/feed_tracker.h"

#include "core/base/parallel.h"

namespace ghostboard {

FeedTracker::FeedTracker(const Target& target, int camera_count) {
  while (Count(trackers_) < camera_count) trackers_.emplace_back(target);
}

TrackedPair FeedTracker::Track(const FramePair& frames, int shown_px) {
  Sighting sighting{.time_s = frames.time_s,
                    .detections = {},
                    .delays_s = frames.delays_s,
                    .camera_at_fault = CamerasWith(frames.images) != AllCameras(Count(trackers_))};
  ParallelFor(Count(trackers_), [&](int side) {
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
