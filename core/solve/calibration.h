#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/numbers.h"
#include "core/geometry/common_view.h"
#include "core/solve/finding.h"
#include "core/solve/full_model.h"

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
  PerCamera<std::vector<PointResult>> points{};  ///< Empty for a camera that did not count.
  FitErrors errors{};
  PerCamera<double> blur_px{};  ///< 0 where it was not measured.
};

/// Each camera's residuals are in the order of its view. The errors are left at 0.
PairResult ResultOf(const PosedPair& pair, const PerCamera<std::vector<Vector2d>>& residuals_px);

struct DroppedPair {
  std::string name;
  std::string reason;
};

/// The relative sigma of the pitch of a target that is printed and not measured. An office printer
/// may be several times worse, and a certified plate is far better.
inline constexpr double kPrintScaleSigma = 1e-3;

struct Assessment;

/// A calibration, with all that is needed to judge it and to plan the next pose from it.
struct Calibration {
  /// With ordinary lens models, which is all that another program can read.
  Rig rig;
  /// With the correction fields.
  Rig corrected;
  IntrinsicsAre intrinsics = IntrinsicsAre::kEstimated;  ///< Of `rig`.
  /// Whether `rig` is the plain fit to the points, or the one that measures the volume best.
  bool least_squares = false;
  /// Null in a file from before there was one.
  std::shared_ptr<const FullModel> model;

  Target target;
  ShapeModel shape = ShapeModel::kFlat;
  bool shape_too_simple = false;  ///< A plain fit was told to leave out a shape that clearly shows.
  std::vector<Vector3d> target_points;  ///< As measured.

  /// The covariance of `rig` is noise_px^2 times the inverse of its free parameters' information.
  Eigen::MatrixXd information;
  double noise_px = 0;
  Eigen::VectorXd sigma;  ///< 0 for parameters that were not estimated.

  Volume volume;
  /// The RMS 3D error that each rig adds to a measurement in the volume, from every cause but the
  /// target's scale.
  double shape_error_um = 0;
  double corrected_shape_error_um = 0;
  BySource budget_um;  ///< Their squares add up to that of the shape error.
  /// The part of the shape error that the ordinary lens model would have after any number of pairs.
  double model_limit_um = 0;
  double scale_sigma = kPrintScaleSigma;  ///< The relative uncertainty of all lengths.
  /// Null when read from a file; see Assessed.
  std::shared_ptr<const Assessment> assessment;

  /// Of the full model, unless the intrinsics or a model were given: then of the plain fit.
  FitErrors errors;
  /// The fit that those errors, `target_points` and `pairs` are of. It has the same pairs and
  /// points as the model, in the same order, since both are fitted to one screened bundle. A file
  /// holds no more of it than a plain fit has, and gives it the ordinary cameras. Null in two
  /// cameras that were taken out of a larger rig.
  std::shared_ptr<const Bundle> reported;
  std::optional<double> held_out_rms_px;  ///< On pairs left out of the fit; needs four pairs.
  int pairs_used = 0;   ///< Those seen by two cameras or more, or by the only one.
  int points_used = 0;  ///< Image points, in all cameras.
  int points_rejected = 0;

  std::vector<PairResult> pairs;
  std::vector<DroppedPair> dropped_pairs;
  std::vector<Finding> findings;

  [[nodiscard]] bool Uses(const PairResult& pair) const {
    return AreEnough(CamerasWith(pair.points), rig.CameraCount());
  }
};

/// What is known of a rig that has no pairs of its own: one that was cropped, or found from a
/// specimen. The members are those of a Calibration.
struct Digest {
  Rig corrected;
  Eigen::VectorXd sigma;
  Volume volume;
  double shape_error_um = 0;
  double corrected_shape_error_um = 0;
  double scale_sigma = kPrintScaleSigma;
  std::shared_ptr<const LensBelief> belief{};  ///< For a later calibration to start from.
};

/// One pair is enough to place a ghost by, but is no result.
inline bool IsResult(const Calibration* calibration) {
  return calibration != nullptr && calibration->pairs_used >= 2;
}

/// The first with that code, or null.
const Finding* FindingIn(const Calibration& calibration, FindingCode code);

/// The covariance of the rig parameters, zero for those that were not estimated.
/// Throws InputError if the information does not determine them.
Eigen::MatrixXd Covariance(const Calibration& calibration);

/// Sets the information and the sigmas from the covariance of the free parameters. Throws likewise.
void SetCovariance(const Eigen::MatrixXd& covariance, Calibration& calibration);

/// Gives it the relative pose that a check on the specimen has found, and that pose's error.
void CorrectBump(Calibration& calibration, const Pose& right_from_left, double error_um);

/// The largest sigma of any camera's focal length, as a share of that length.
double RelativeFocalSigma(const Calibration& calibration);

/// The RMS 3D error that the uncertain scale adds across the volume.
double ScaleErrorUm(const Calibration& calibration);

/// Where the specimen probably is. The cameras are aimed at it, so it is where their axes meet, if
/// the target was shown near there; else it is where the target was. The range is that of the
/// middle half of the target's depths, and at least 5 % each way. It moves smoothly as pairs are
/// added.
Interval DefaultDepthsMm(const Calibration& calibration);

/// The depth of the target's centre in the left camera, for each pair that is used and that it saw.
std::vector<double> TargetDepthsMm(const Calibration& calibration);

/// The sigmas of two cameras' baseline and stereo angle.
struct StereoSigmas {
  double baseline_mm = 0;
  double angle_deg = 0;
};
/// The roots of the diagonal of J Sigma J^T. Of the covariance, only the poses' part is read, which
/// comes first.
StereoSigmas StereoSigmasOf(const Rig& rig, CameraPair pair, const Eigen::MatrixXd& covariance);

/// The rig in the terms that a lab notebook uses, in the middle of the measurement volume. One
/// camera has no baseline or angle.
struct RigDimensions {
  CameraPair cameras = kSides;
  double baseline_mm = 0;
  double baseline_sigma_mm = 0;
  double stereo_angle_deg = 0;
  double stereo_angle_sigma_deg = 0;
  double stand_off_mm = 0;                       ///< From the middle of the baseline.
  Vector2d field_of_view_mm = Vector2d::Zero();  ///< Width and height of the common view.
  double mm_per_px = 0;
};

RigDimensions MeasureRig(const Calibration& calibration, CameraPair pair);
/// Of the first cameras that overlap.
RigDimensions MeasureRig(const Calibration& calibration);

}  // namespace ghostboard
