#include "core/solve/convergence.h"

#include <utility>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/shape_error.h"
#include "core/solve/normal_equations.h"

namespace ghostboard {
namespace {

/// Good for its information alone, which hardly depends on the target's small flaws.
Bundle BundleOf(const Calibration& calibration) {
  Bundle bundle{calibration.rig,
                calibration.intrinsics,
                TargetShape(calibration.target, calibration.shape),
                {},
                calibration.noise_px};
  for (const PairResult& result : calibration.pairs) {
    PosedPair& pair = bundle.pairs.emplace_back();
    pair.left_from_target = result.left_from_target;
    for (const int side : kSides) {
      for (const PointResult& point : result.points[side]) {
        if (point.kept) pair.views[side].push_back({point.id, point.pixel});
      }
    }
  }
  return bundle;
}

}  // namespace

std::vector<ConvergenceStep> Convergence(const Calibration& calibration) {
  const Bundle bundle = BundleOf(calibration);
  const std::vector<int> free = FreeParameters(calibration.rig, calibration.intrinsics);
  const Eigen::MatrixXd weight =
      ShapeErrorWeight(calibration.rig, calibration.volume_depth_mm)(free, free);
  // Each step factorises the shape's block.
  const double growth = bundle.shape.Parameters().size() > 1000 ? 1.6 : 1.1;

  std::vector<ConvergenceStep> steps;
  Quadratic sum = PriorEquations(bundle, ShapeIs::kEstimated);
  std::vector<int> pending;
  int pairs = 0;
  for (int index = 0, next = 2; index < Count(bundle.pairs); ++index) {
    pending.push_back(index);
    if (!calibration.pairs[index].IsStereo() || ++pairs < next || pairs >= calibration.pairs_used)
      continue;
    next = std::max(pairs + 1, static_cast<int>(growth * pairs));
    sum += PairEquations(bundle, std::exchange(pending, {}), ShapeIs::kEstimated);
    const std::optional<ShapeResponse> shape = BestShape(sum);
    if (!shape) continue;
    const std::optional<Eigen::MatrixXd> inverse =
        InvertPositiveDefinite(WithShapeFollowing(sum, *shape).information(free, free));
    if (inverse)
      steps.push_back(
          {pairs, 1000 * calibration.noise_px * std::sqrt(weight.cwiseProduct(*inverse).sum())});
  }
  steps.push_back({calibration.pairs_used, calibration.shape_error_um});
  return steps;
}

}  // namespace ghostboard
