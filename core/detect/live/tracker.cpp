#include "core/detect/live/tracker.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ghostboard {
namespace {

/// The size of the dots or the markers is measured anew by every search.
bool SameLayout(Target a, const Target& b) {
  constexpr double kDotTolerance = 0.1;
  constexpr double kMarkerTolerance = 0.05;
  if (std::abs(a.dot_mm - b.dot_mm) <= kDotTolerance * b.dot_mm) a.dot_mm = b.dot_mm;
  if (std::abs(a.marker_mm - b.marker_mm) <= kMarkerTolerance * b.marker_mm)
    a.marker_mm = b.marker_mm;
  return a == b;
}

}  // namespace

Detection Tracker::Track(Pyramid& image, double time_s) {
  // A view that is partly hidden has less to show a slip by, so a search is tried now and then.
  constexpr int kSearchEvery = 6;
  const bool followed = last_ && Follow(image, time_s);
  if (followed && !detection_.partial && !detection_.layout_ambiguous) {
    unsure_frames_ = 0;
    return detection_;
  }
  if (followed && unsure_frames_++ % kSearchEvery != 0) return detection_;
  ++searches_;
  Detection found = DetectTarget(image, target_, Effort::kLive);
  if (!followed || !found.view.empty()) Adopt(image, std::move(found), time_s);
  return detection_;
}

bool Tracker::Follow(Pyramid& image, double time_s) {
  const Fix earlier = earlier_.value_or(*last_);
  const double gap_s = last_->time_s - earlier.time_s;
  // At the same speed, or else having stopped.
  constexpr double kMostOnward = 4;
  std::vector<double> guesses = {0};
  if (gap_s > 0) guesses = {std::clamp((time_s - last_->time_s) / gap_s, 0.0, kMostOnward), 0};
  for (const double onward : guesses) {
    View view = follower_->Follow(image, last_->map, earlier.map, onward);
    const std::optional<PlateMap> map = PlateMap::Fit(follower_->Followed(), view);
    if (!map || follower_->HasSlipped(image, *map, view)) continue;
    detection_.partial = follower_->IsPartial(view);
    detection_.view = std::move(view);
    earlier_ = std::exchange(last_, Fix{*map, time_s});
    return true;
  }
  return false;
}

void Tracker::Adopt(Pyramid& image, Detection found, double time_s) {
  detection_ = std::move(found);
  const std::optional<PlateMap> map = PlateMap::Fit(detection_.seen, detection_.view);
  if (!map) {
    last_.reset();
    return;
  }
  if (!follower_ || !SameLayout(follower_->Followed(), detection_.seen)) {
    follower_.emplace(detection_.seen);
    last_.reset();
  }
  follower_->LockOn(image, *map, detection_.view);
  // The last frame gives the speed, unless the search has numbered the target another way round.
  constexpr double kMostSlopeChange = 0.3;
  const Vector2d middle = map->Support().center();
  if (last_ && (last_->map.Slope(middle) - map->Slope(middle)).norm() >
                   kMostSlopeChange * map->Slope(middle).norm())
    last_.reset();
  if (!last_ || last_->time_s != time_s) earlier_ = last_;
  last_ = {*map, time_s};
}

}  // namespace ghostboard
