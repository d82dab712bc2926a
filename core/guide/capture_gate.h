#pragma once

#include <optional>
#include <vector>

#include "core/target/target.h"

namespace ghostboard {

/// How far most points of a view have moved. Ids are not compared: those of a target that looks the
/// same when turned may change between frames.
double ShiftPx(const View& before, const View& after);

/// Times how long the target has stayed in one place in all views that have it.
class StillnessTimer {
 public:
  explicit StillnessTimer(std::vector<ImageSize> sizes) : sizes_(std::move(sizes)) {}

  /// Returns the seconds since the target last moved or was lost. What counts as moving is more
  /// than a hand shakes, and more still the longer that it has been trying to hold.
  double Update(double time_s, const PerCamera<View>& views, double px_per_mm);

 private:
  std::vector<ImageSize> sizes_;
  std::optional<PerCamera<View>> anchor_;
  double since_s_ = 0;
  double trying_since_s_ = 0;
};

/// How differently the target is tilted in two pairs, with nothing known of the cameras.
///
/// Between two parallel poses, one view's homography differs from the other's by a similarity of
/// the target's plane, whatever the focal length. This is the tilt whose foreshortening equals
/// their departure from one, averaged over the cameras that saw both, of which there must be one.
double TiltDifferenceDeg(const Target& target, const PerCamera<View>& a, const PerCamera<View>& b);

}  // namespace ghostboard
