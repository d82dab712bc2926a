#pragma once

#include <optional>

#include "core/geometry/orientation.h"
#include "core/guide/cue.h"
#include "core/target/target.h"

namespace ghostboard {

struct LiveFit {
  Pose left_from_target;
  /// The RMS error with one pose for all views, and with the worst view's own.
  double together_px = 0;
  double alone_px = 0;
};

/// The target's pose from whichever cameras see it, numbered as the first of them has it.
std::optional<LiveFit> FitLivePose(const Rig& rig, const Target& target, PerCamera<View> views);

/// For each view, the points that it lacks though its own pose puts them inside the image.
PerCamera<View> MissingPoints(const Rig& rig, const Target& target, const PerCamera<View>& views);

/// The pose that puts the same points in the same places as the ghost, and is nearest to `live`. A
/// two-sided board may show either face.
Pose NearestEquivalent(const Target& target, const Pose& ghost, const Pose& live);

/// Columns right, down and away, in the left camera, for someone behind the rig who looks at a
/// point.
Matrix3d OperatorAxes(const Rig& rig, const Vector3d& point_in_left, Orientation left = {});

/// The shorter side of the left camera's view, at a point.
double ViewWidthMm(const Rig& rig, const Vector3d& point_in_left);

/// The axis of a motion, in the left camera. A target moves along the operator's axes. It tilts
/// about the level line in its plane, turns about the upright, and rolls about its normal, as on a
/// tripod's head: each changes one angle and leaves the other two.
Vector3d MotionAxis(const Matrix3d& operator_axes, const Matrix3d& left_from_target, int axis);

/// What is left to do, along and about each motion axis.
struct Misalignment {
  Vector6d amount;                             ///< In mm and degrees.
  Vector6d tolerance;                          ///< Likewise.
  Vector6d relative;                           ///< In tolerances: aligned when none is beyond 1.
  Eigen::Matrix<double, 3, kMotionAxes> axes;  ///< In the left camera.

  [[nodiscard]] double Worst() const { return relative.cwiseAbs().maxCoeff(); }
  /// Where the target is once one motion has been made. `centre` is in its own frame.
  [[nodiscard]] Pose Mended(int axis, const Pose& live, const Vector3d& centre) const;
};

/// How near is aligned. The gain of a pose is flat near its optimum, so a loose one loses little.
enum class Tolerance { kClose, kLoose };

Misalignment Misalign(const Rig& rig, const Target& target, const Pose& live, const Pose& ghost,
                      Orientation left = {}, Tolerance tolerance = Tolerance::kClose);

}  // namespace ghostboard
