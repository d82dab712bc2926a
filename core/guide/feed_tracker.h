#pragma once

#include "core/capture/frame_source.h"
#include "core/detect/tracker.h"
#include "core/guide/preview.h"
#include "core/guide/sighting.h"

namespace ghostboard {

struct TrackedPair {
  Sighting sighting;
  Stereo<Preview> previews;  ///< A camera at fault keeps its last one.
  bool still = false;        ///< As in a Snapshot.
};

/// All the work that every live pair of frames needs, one camera to a core.
class FeedTracker {
 public:
  explicit FeedTracker(const Target& target) : trackers_{Tracker(target), Tracker(target)} {}

  TrackedPair Track(const FramePair& frames, int shown_px);

 private:
  Stereo<Tracker> trackers_;
  Stereo<QualityMeter> meters_;
  Stereo<Previewer> previewers_;
  Stereo<Preview> previews_;
};

}  // namespace ghostboard
