#pragma once

#include <optional>
#include <span>

#include "core/geometry/view.h"

// Where the target is, given the cameras (the PnP problem). `points` are the target's points by
// id, in or near its plane z = 0.

namespace ghostboard {

struct PoseFit {
  Pose pose;
  double rms_px = 0;
};

/// The homography from the target's plane to the view's pixels.
std::optional<Matrix3d> ViewHomography(std::span<const Vector3d> points, const View& view);

/// camera_from_target for one view. A distant plane looks almost the same tilted either way, so
/// both readings are refined and the better one kept. Empty if the view cannot fix a pose.
std::optional<PoseFit> FitViewPose(const Camera& camera, std::span<const Vector3d> points,
                                   const View& view);

/// left_from_target with the least reprojection error over all the views, from a start near it.
/// Some of them may be empty.
PoseFit RefinePairPose(const Rig& rig, std::span<const Vector3d> points,
                       const PerCamera<View>& views, const Pose& start);

/// As RefinePairPose, started from each view's own pose in turn.
std::optional<PoseFit> FitPairPose(const Rig& rig, std::span<const Vector3d> points,
                                   const PerCamera<View>& views);

}  // namespace ghostboard
