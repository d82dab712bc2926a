#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/numbers.h"
#include "core/solve/finding.h"
#include "core/solve/target_shape.h"

namespace ghostboard {

struct PointResult {
  int id = 0;
  Vector2d pixel = Vector2d::Zero();
  Vector2d residual_px = Vector2d::Zero();  ///< Predicted minus observed.
  bool kept = true;
};

/// How well the calibration fits some points. The stereo figures are 0 for one camera's view.
struct FitErrors {
  double rms_px = 0;           ///< Root of the mean squared 2D reprojection error.
  double epipolar_rms_px = 0;  ///< Of each right point from its left partner's epipolar curve.
  /// The mean distance of the triangulated points from the target's points in their fitted pose.
  double triangulation_mm = 0;
};

struct PairResult {
  std::string name;
  Pose left_from_target;
  Stereo<std::vector<PointResult>> points;  ///< One side is empty if only one camera counted.
  FitErrors errors;
  Stereo<double> blur_px{};  ///< 0 where it was not measured.

  [[nodiscard]] bool IsStereo() const { return !points[kLeft].empty() && !points[kRight].empty(); }
};

struct DroppedPair {
  std::string name;
  std::string reason;
};

/// A stereo calibration, with all that is needed to judge it and to plan the next pose from it.
struct Calibration {
  StereoRig rig;
  IntrinsicsAre intrinsics = IntrinsicsAre::kEstimated;

  Target target;
  ShapeModel shape = ShapeModel::kFlat;
  std::vector<Vector3d> target_points;  ///< As measured.

  /// The information on every rig parameter, also those held or not in the lens model, at a noise
  /// of one pixel. Target poses and the target's shape are eliminated.
  RigMatrix information = RigMatrix::Zero();
  /// The noise of one image coordinate that explains both the residuals and the disagreement
  /// between pairs. The covariance is noise_px^2 times the inverse of the free information.
  double noise_px = 0;
  RigVector sigma = RigVector::Zero();  ///< 0 for parameters that were not estimated.

  Interval volume_depth_mm;  ///< The measurement volume: the common view between these depths.
  /// The RMS 3D error that image noise in the calibration adds to a measurement in that volume.
  /// It does not cover a wrong pitch or a wrong lens model.
  double shape_error_um = 0;

  FitErrors errors;
  std::optional<double> held_out_rms_px;  ///< On pairs left out of the fit; needs four pairs.
  int pairs_used = 0;                     ///< Those seen by both cameras.
  int points_used = 0;                    ///< Image points, in both cameras.
  int points_rejected = 0;

  std::vector<PairResult> pairs;
  std::vector<DroppedPair> dropped_pairs;
  std::vector<Finding> findings;
};

/// One pair is enough to place a ghost by, but is no result.
inline bool IsResult(const Calibration* calibration) {
  return calibration != nullptr && calibration->pairs_used >= 2;
}

/// The first with that code, or null.
const Finding* FindingIn(const Calibration& calibration, FindingCode code);

/// The covariance of the rig parameters, zero for those that were not estimated.
/// Throws InputError if the information does not determine them.
RigMatrix Covariance(const Calibration& calibration);

/// Sets the measurement volume and the shape error in it. Throws InputError if the cameras have no
/// common view there.
void SetVolume(Calibration& calibration, Interval volume_depth_mm);

/// The depth of the target's centre in the left camera, for each pair seen by both cameras.
std::vector<double> TargetDepthsMm(const Calibration& calibration);

/// The rig in the terms that a lab notebook uses, in the middle of the measurement volume.
struct RigDimensions {
  double baseline_mm = 0;
  double baseline_sigma_mm = 0;
  double stereo_angle_deg = 0;
  double stereo_angle_sigma_deg = 0;
  double stand_off_mm = 0;                       ///< From the middle of the baseline.
  Vector2d field_of_view_mm = Vector2d::Zero();  ///< Width and height of the common view.
  double mm_per_px = 0;
};

RigDimensions MeasureRig(const Calibration& calibration);

}  // namespace ghostboard
