#pragma once

#include <vector>

#include "core/solve/observations.h"
#include "core/solve/target_shape.h"

namespace ghostboard {

struct PosedPair : ObservedPair {
  Pose left_from_target;
};

/// Everything that bundle adjustment estimates, with the views that it is estimated from.
struct Bundle {
  StereoRig rig;
  IntrinsicsAre intrinsics = IntrinsicsAre::kEstimated;
  TargetShape shape;
  std::vector<PosedPair> pairs;
  /// The noise of one image coordinate, as last estimated. It weighs the priors against the data.
  double noise_px = 0.1;
  /// Raised above 1 to keep the high-order lens terms from folding where no point was seen.
  double lens_stiffness = 1;
};

/// No detector does better. It keeps thresholds sane for noise-free, synthetic points.
inline constexpr double kLeastNoisePx = 1e-3;

/// The median length of a 2D Gaussian error: the root of ln 4.
inline constexpr double kMedianErrorPerSigma = 1.1774;

/// Predicted minus observed pixel, for each point of one view. `points` is the bundle's shape.
std::vector<Vector2d> ViewResiduals(const StereoRig& rig, const std::vector<Vector3d>& points,
                                    const PosedPair& pair, int side);

/// The length of each weighted residual in both views of a pair.
std::vector<double> PairErrors(const StereoRig& rig, const std::vector<Vector3d>& points,
                               const PosedPair& pair);

/// The noise of one coordinate, from the median residual, so outliers do not count.
double RobustNoisePx(const Bundle& bundle);

int StereoPairCount(const Bundle& bundle);
int ImagePointCount(const Bundle& bundle);
/// The target points that are in any view, in rising order.
std::vector<int> SeenIds(const Bundle& bundle);

/// The same bundle under another lens model, fitted to the old one where the points are.
Bundle WithLens(Bundle bundle, LensModel lens);

/// Numbers both views of a pair by a symmetry of the target, and moves its pose to match.
void Renumber(PosedPair& pair, const Symmetry& symmetry);

}  // namespace ghostboard
