#pragma once

#include <functional>
#include <string>

#include "core/result/calibration_file.h"

// From the terms in another program's file to one of our cameras.
namespace ghostboard {

/// Without distortion.
Camera PinholeCamera(ImageSize size, double fx, double fy, double cx, double cy, double skew = 0);

/// OpenCV's terms in its order, up to all 14, under the smallest model that holds them. Thin-prism
/// and tilt terms are approximated.
void SetOpenCvTerms(LoadedRig& loaded, int side, const Eigen::VectorXd& terms);
void SetFisheyeTerms(Camera& camera, const Eigen::VectorXd& terms);

/// Fits a camera's lens model to a distortion that it cannot hold, and adds a finding with the
/// cost. `distort` moves a point of the plane z = 1, and `what` names it.
void Approximate(LoadedRig& loaded, int side, const std::function<Vector2d(Vector2d)>& distort,
                 const std::string& what);

/// Where the file gave none, the size that has the principal point in the middle.
ImageSize LikelySize(const Camera& camera);
/// Evenly over that image, to its edges.
std::vector<Vector2d> PixelGrid(const Camera& camera);

/// The first model that has all of a camera's non-zero terms.
LensModel SmallestLens(const Camera& camera);

}  // namespace ghostboard
