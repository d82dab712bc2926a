#pragma once

#include "core/geometry/pose_fit.h"
#include "core/io/recording_scan.h"

// Which frames of two recordings were taken together, from the target's motion.

namespace ghostboard {

/// A pair of recordings, tracked. The left frame i was taken with the right one at RightFrame(i).
struct TrackedTake {
  ImagePair take;
  Stereo<std::optional<TargetTrail>> trails;
  double offset = 0;

  [[nodiscard]] double RightFrame(int left_frame) const {
    return offset + RateRatio(take) * left_frame;
  }
  [[nodiscard]] Stereo<View> ViewsAt(int left_frame) const {
    return {trails[kLeft]->ViewAt(left_frame), trails[kRight]->ViewAt(RightFrame(left_frame))};
  }
};

/// Needs rough lenses, and no rig: between two instants, the target turns by the same angle and
/// moves by the same distance in both cameras. Every whole offset is tried. It stays as it is
/// unless another does clearly better, and so where the target never moves.
void FindOffset(const Target& target, const Stereo<Camera>& cameras, TrackedTake& tracked);

/// Takes the offset nearby at which the rig explains both views best, to a fraction of a frame.
void RefineOffset(const Target& target, const StereoRig& rig, TrackedTake& tracked);

struct NumberedFit : PoseFit {
  Stereo<View> views;
};

/// The pose that explains both views, under the right one's best numbering.
std::optional<NumberedFit> FitAnyNumbering(const Target& target, const StereoRig& rig,
                                           const Stereo<View>& views);

}  // namespace ghostboard
