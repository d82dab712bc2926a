#pragma once

#include "core/geometry/camera.h"

namespace ghostboard {

/// What holds of any real camera: near-square pixels, a principal point in or near the image, and
/// distortion of a plausible size. It is so weak that a sound set of views does not feel it; with a
/// degenerate set it gives large sigmas instead of a singular matrix.
///
/// The residual is `root_information * (intrinsics - mean)`, in standard deviations.
struct LensPrior {
  Eigen::Matrix<double, kIntrinsicCount, kIntrinsicCount> root_information;
  Intrinsics mean;
};

/// `stiffness` narrows the prior of every radial term after k1 by that factor.
LensPrior PriorFor(const Camera& camera, double stiffness);

}  // namespace ghostboard
