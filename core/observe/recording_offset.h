#pragma once

#include "core/geometry/pose_fit.h"
#include "core/observe/recording_scan.h"
#include "core/pairing/takes.h"

// Which frames of two recordings were taken together, from the target's motion.

namespace ghostboard {

/// The cameras' recordings of one take, tracked. Instants are counted in camera 0's frames.
struct TrackedTake {
  ImagePair take;
  std::vector<std::optional<TargetTrail>> trails;
  PerCamera<double> offsets{};

  [[nodiscard]] double FrameAt(int side, int instant) const {
    return offsets[side] + RateRatio(take, side) * instant;
  }
  [[nodiscard]] int NearestFrame(int side, int instant) const {
    return static_cast<int>(std::lround(FrameAt(side, instant)));
  }
  [[nodiscard]] CameraSet CamerasShowing(int instant) const {
    CameraSet cameras;
    for (const int side : Sides(Count(trails)))
      cameras[side] = trails[side]->Shows(NearestFrame(side, instant));
    return cameras;
  }
  [[nodiscard]] PerCamera<View> ViewsAt(int instant) const {
    PerCamera<View> views;
    for (const int side : Sides(Count(trails)))
      views[side] = trails[side]->ViewAt(FrameAt(side, instant));
    return views;
  }
};

// These find a camera's offset against camera 0, so the two must often see the target together.

/// Needs rough lenses, and no rig: between two instants, the target turns by the same angle and
/// moves by the same distance in both cameras. Every whole offset is tried. It stays as it is
/// unless another does clearly better, and so where the target never moves.
void FindOffset(const Target& target, const std::vector<Camera>& cameras, int side,
                TrackedTake& tracked);

/// Takes the offset nearby at which the rig explains both views best, to a fraction of a frame.
void RefineOffset(const Target& target, const Rig& rig, int side, TrackedTake& tracked);

struct NumberedFit : PoseFit {
  PerCamera<View> views;
};

/// The pose that explains the views, each under its best numbering.
std::optional<NumberedFit> FitAnyNumbering(const Target& target, const Rig& rig,
                                           const PerCamera<View>& views);

}  // namespace ghostboard
