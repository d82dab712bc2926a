#pragma once

#include <optional>

#include "core/geometry/orientation.h"
#include "core/guide/cue.h"
#include "core/target/target.h"

namespace ghostboard {

struct LiveFit {
  Pose left_from_target;
  /// The RMS error with one pose for both views, and with the worse view's own. Both are 0 unless
  /// both cameras see the target.
  double together_px = 0;
  double alone_px = 0;
};

/// The target's pose from whichever cameras see it, numbered as the first of them has it.
std::optional<LiveFit> FitLivePose(const StereoRig& rig, const Target& target, Stereo<View> views);

/// The pose that puts the same points in the same places as the ghost, and is nearest to `live`.
Pose NearestEquivalent(const Target& target, const Pose& ghost, const Pose& live);

/// Columns right, down and away, in the left camera, for someone behind the rig who looks at a
/// point.
Matrix3d OperatorAxes(const StereoRig& rig, const Vector3d& point_in_left, Orientation left = {});

/// The shorter side of the left camera's view, at a point.
double ViewWidthMm(const StereoRig& rig, const Vector3d& point_in_left);

/// The axis of a motion, in the left camera. A target moves along the operator's axes, and turns
/// about those axes as they lie in its own plane, as one does when holding it by the edges.
Vector3d MotionAxis(const Matrix3d& operator_axes, const Matrix3d& left_from_target, int axis);

/// What is left to do, along and about each motion axis.
struct Misalignment {
  Vector6d amount;    ///< In mm and degrees.
  Vector6d relative;  ///< In tolerances: aligned when none is beyond 1.

  [[nodiscard]] double Worst() const { return relative.cwiseAbs().maxCoeff(); }
};

Misalignment Misalign(const StereoRig& rig, const Target& target, const Pose& live,
                      const Pose& ghost, Orientation left = {});

/// The axis to cue. It stays with `current` until that is well done or another is clearly worse, so
/// the cue does not flicker between near-equal errors.
int AxisToCue(const Misalignment& misalignment, std::optional<int> current);

}  // namespace ghostboard
