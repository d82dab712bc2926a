#pragma once

#include "core/capture/frame_source.h"
#include "core/detect/live/tracker.h"
#include "core/guide/preview.h"
#include "core/guide/sighting.h"

namespace ghostboard {

struct TrackedPair {
  Sighting sighting;
  PerCamera<Preview> previews;  ///< A camera at fault keeps its last one.
  bool still = false;           ///< As in a Snapshot.
};

/// All the work that every live pair of frames needs, one camera to a core.
class FeedTracker {
 public:
  FeedTracker(const Target& target, int camera_count);

  TrackedPair Track(const FramePair& frames, int shown_px);

 private:
  std::vector<Tracker> trackers_;
  PerCamera<QualityMeter> meters_;
  PerCamera<Previewer> previewers_;
  PerCamera<Preview> previews_;
};

}  // namespace ghostboard
