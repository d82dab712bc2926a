#pragma once

#include <memory>
#include <vector>

#include "core/solve/effects.h"
#include "core/solve/observations.h"
#include "core/solve/target_shape.h"

namespace ghostboard {

struct PosedPair : ObservedPair {
  Pose left_from_target;
  Vector3d flex_mm = Vector3d::Zero();  ///< Added to the amplitudes of the target's bow.
  /// How the target had moved when each camera saw it, since camera 0 did: a rotation about its
  /// centre, as the distance at its RMS radius, and then a shift. Both are in its own frame.
  Eigen::Matrix<double, 6, kMostCameras> slip_mm = decltype(slip_mm)::Zero();
  /// This pair's flex and slip are so many times the usual size. One shaky pair then does not
  /// discredit the others.
  double flex_scale = 1;
  double slip_scale = 1;
};

/// What an earlier calibration knows of the lenses.
struct LensBelief {
  std::vector<Camera> cameras;
  /// Over the optics of their RigLayout. Empty if they are said to be exact.
  Eigen::MatrixXd covariance{};
};

/// The statistical model: everything that is estimated, the sizes of its priors, and the views that
/// it is estimated from.
struct Bundle {
  Rig rig;
  IntrinsicsAre intrinsics = IntrinsicsAre::kEstimated;
  TargetShape shape;
  std::vector<PosedPair> pairs;
  /// The noise of one image coordinate at weight 1. It weighs the priors against the data.
  double noise_px = 0.1;
  ByEffect sizes = PlainSizes();
  /// Stands in for the priors of an unknown lens.
  std::shared_ptr<const LensBelief> given{};
};

/// No detector does better. It keeps thresholds sane for noise-free, synthetic points.
inline constexpr double kLeastNoisePx = 1e-3;
/// An error below this is no sign of a fault, however much less the others are.
inline constexpr double kNegligiblePx = 10 * kLeastNoisePx;

/// The median length of a 2D Gaussian error: the root of ln 4.
inline constexpr double kMedianErrorPerSigma = 1.1774;

/// Throws the InputError for pairs that leave some parameter free.
[[noreturn]] void RejectUndetermined();

/// How a slip moves a point of the target.
Eigen::Matrix<double, 3, 6> SlipBasis(const TargetModes& modes, const Vector3d& point);

/// A point of the target's shape, as it was when one camera saw it.
Vector3d PointAsSeen(const TargetModes& modes, const std::vector<Vector3d>& points,
                     const PosedPair& pair, int side, int id);

/// Predicted minus observed pixel, for each point of one view. `points` is the bundle's shape.
std::vector<Vector2d> ViewResiduals(const Bundle& bundle, const std::vector<Vector3d>& points,
                                    const PosedPair& pair, int side);

/// The length of each weighted residual in one view, or in all.
std::vector<double> ViewErrors(const Bundle& bundle, const std::vector<Vector3d>& points,
                               const PosedPair& pair, int side);
std::vector<double> PairErrors(const Bundle& bundle, const std::vector<Vector3d>& points,
                               const PosedPair& pair);

/// A quantile of those at which a pair with one bad view shows: of n >= 2 views, 1 - 1 / (2 n),
/// which is the median of the worst.
double WorstViewPx(const Bundle& bundle, const std::vector<Vector3d>& points,
                   const PosedPair& pair);

/// The noise of one coordinate, from the median residual, so outliers do not count.
double RobustNoisePx(const Bundle& bundle);

/// Whether enough cameras saw it to tie them together.
inline bool IsUsed(const Bundle& bundle, const ObservedPair& pair) {
  return AreEnough(CamerasWith(pair.views), bundle.rig.CameraCount());
}
int UsedPairCount(const Bundle& bundle);
int KeptPointCount(const Bundle& bundle);

/// The same bundle with only these pairs.
Bundle WithPairs(const Bundle& bundle, std::vector<PosedPair> pairs);

/// The same poses and points as a plain fit takes them: each point at weight 1, on a target that
/// keeps its shape, and with nothing given.
Bundle AsPlainFit(Bundle bundle);

/// The same bundle under another lens model, fitted to the old one where the points are.
Bundle WithLens(Bundle bundle, LensModel lens);

/// Numbers all views of a pair by a symmetry of the target, and moves its pose to match.
void Renumber(PosedPair& pair, const Symmetry& symmetry);

}  // namespace ghostboard
