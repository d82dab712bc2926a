#pragma once

#include <deque>

#include "core/guide/feed_tracker.h"
#include "core/watch/preview_map.h"

namespace ghostboard {

/// Follows the target in another program's two live views, and tells it in the sensors' pixels.
class PreviewTracker {
 public:
  explicit PreviewTracker(const Target& target) : trackers_{Tracker(target), Tracker(target)} {}

  /// Images are in BGR, and one is empty while it cannot be seen.
  void Track(const PerCamera<cv::Mat>& images, double time_s);

  /// Nothing can be told or learnt before this.
  void Suit(const Stereo<cv::Size>& boxes, const std::vector<ImageSize>& sensors);
  /// From a pair of the target that was saved in the last few seconds. Returns the worse camera's
  /// lesson.
  PreviewMap::Lesson Learn(const PerCamera<Detection>& saved);
  [[nodiscard]] TrackedPair Latest();
  [[nodiscard]] bool SeesTarget(int side) const {
    return !recent_.empty() && !recent_.back().detections[side].view.empty();
  }

 private:
  Stereo<Tracker> trackers_;
  Stereo<QualityMeter> meters_;
  PerCamera<cv::Mat> images_;
  std::deque<Sighting> recent_;  ///< In the previews' pixels.
  std::vector<ImageSize> sensors_;
  std::optional<Stereo<PreviewMap>> maps_;
  PerCamera<Preview> shown_;
};

}  // namespace ghostboard
