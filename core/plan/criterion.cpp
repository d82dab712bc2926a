#include "core/plan/criterion.h"

#include <Eigen/Cholesky>

#include <limits>

#include "core/geometry/shape_error.h"

namespace ghostboard {

WeightedTrace::WeightedTrace(Criterion criterion, const StereoRig& rig, IntrinsicsAre intrinsics,
                             Interval volume_depth_mm) {
  const std::vector<int> free = FreeParameters(rig, intrinsics);
  if (criterion == Criterion::kTrace) {
    root_ = Information::Identity(Count(free), kRelativePoseCount);
    return;
  }
  // W is singular, since some changes of the rig only move a measurement. A trace of a ridge mends
  // that.
  Information weight = ShapeErrorWeight(rig, volume_depth_mm)(free, free);
  weight.diagonal() = weight.diagonal().array() * (1 + 1e-12) + std::numeric_limits<double>::min();
  root_ = weight.llt().matrixL();
}

double WeightedTrace::Of(const Information& information) const {
  // Cholesky's method is blind to the scale of each parameter, so none is applied.
  const Eigen::LLT<Information> factor(information);
  if (factor.info() != Eigen::Success) return std::numeric_limits<double>::infinity();
  Information whitened = root_;
  factor.matrixL().solveInPlace(whitened);
  return whitened.squaredNorm();
}

}  // namespace ghostboard
