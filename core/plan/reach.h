#pragma once

#include "core/solve/calibration.h"

namespace ghostboard {

/// Where an operator can hold the target and the cameras still detect it.
struct Reach {
  Interval depth_mm;         ///< Of the target's centre, in the left camera.
  double max_tilt_deg = 45;  ///< Between the normal and each camera's line of sight to the centre.
  double max_roll_deg = 45;  ///< About the normal, from upright.
  double upright_deg = 0;    ///< The roll at which the operator naturally holds the target.
  double margin = 0.005;     ///< Round what must be seen, as a share of the image's shorter side.
  double min_pitch_px = 10;  ///< The narrowest that a square may appear.
  /// Whether the depths also bound poses that are for other cameras. If not, those have depths of
  /// their own, as a Volume's are.
  bool depth_binds_all = false;
};

/// The smallest pitch at which a target of this kind is reliably detected.
double LeastPitchPx(const Target& target);

/// The reach that the pairs so far suggest: their depths, widened to at least 12 % each way; their
/// usual quarter turn; and smaller squares than the default if those were detected.
Reach ReachOf(const Calibration& calibration);

/// The longer side of the left camera's view, at a point.
double ViewLengthMm(const Rig& rig, const Vector3d& point_in_left);

/// The narrowest width of a square of the target's grid at a point, in pixels.
double ApparentPitchPx(const Camera& camera, const Pose& camera_from_target, const Vector3d& point,
                       double pitch_mm);

}  // namespace ghostboard
