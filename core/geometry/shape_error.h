#pragma once

#include "core/base/numbers.h"
#include "core/geometry/stereo_rig.h"

namespace ghostboard {

/// The weight W that turns the covariance of the rig parameters into the shape error:
/// sqrt(trace(W Sigma)) is the RMS 3D error, in mm, that the calibration adds to points
/// triangulated across the measurement volume.
///
/// W = S^T S / points, where S is the points' sensitivity to the parameters less the rigid motion
/// that fits it best, since moving a whole measurement does not deform it.
/// Throws InputError if the cameras have no common view in the volume.
RigMatrix ShapeErrorWeight(const StereoRig& rig, Interval volume_depth_mm);

/// S at other points, with three rows for each, less the rigid motion of the volume.
Eigen::MatrixXd ShapeSensitivity(const StereoRig& rig, Interval volume_depth_mm,
                                 const std::vector<Vector3d>& points);

/// The RMS 3D error of points across the volume when the true rig sees them and the estimated rig
/// triangulates them, less the best rigid motion: what a calibration's shape error predicts.
double ShapeDifferenceUm(const StereoRig& estimate, const StereoRig& truth,
                         Interval volume_depth_mm);

}  // namespace ghostboard
