#include "core/solve/rig_bump.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/base/numbers.h"
#include "core/solve/normal_equations.h"

namespace ghostboard {
namespace {

/// `all` with six more parameters: a further change of the relative pose in the pairs of `moved`.
Quadratic WithSecondPose(const Quadratic& all, const Quadratic& moved) {
  constexpr int kRig = kRigParameterCount;
  constexpr int kPose = kRelativePoseCount;
  Quadratic both(kRig + kPose);
  both.information << all.information, moved.information.leftCols<kPose>(),
      moved.information.topRows<kPose>(), moved.information.topLeftCorner<kPose, kPose>();
  both.gradient << all.gradient, moved.gradient.head<kPose>();
  both.value = all.value;
  return both;
}

}  // namespace

std::optional<Bump> FindBump(const Bundle& bundle) {
  constexpr int kFewestEachSide = 2;
  if (StereoPairCount(bundle) < 2 * kFewestEachSide + 1) return std::nullopt;

  std::vector<int> stereo;
  std::vector<Quadratic> equations;
  Quadratic all = PriorEquations(bundle, ShapeIs::kHeld);
  double unexplainable = 0;  // The error if every pair had a relative pose of its own.
  for (int index = 0; index < Count(bundle.pairs); ++index) {
    Quadratic pair = PairEquations(bundle, std::array{index}, ShapeIs::kHeld);
    all += pair;
    if (!SeenByBoth(bundle.pairs[index].views)) {
      unexplainable += pair.value;
      continue;
    }
    unexplainable += std::min(pair.value, pair.Least({0, 1, 2, 3, 4, 5}));
    stereo.push_back(index);
    equations.push_back(std::move(pair));
  }
  std::vector<int> free = FreeParameters(bundle.rig, bundle.intrinsics);
  for (int i = 0; i < kRelativePoseCount; ++i) free.push_back(kRigParameterCount + i);

  double one_bad_pair = std::numeric_limits<double>::infinity();
  for (const Quadratic& pair : equations)
    one_bad_pair = std::min(one_bad_pair, WithSecondPose(all, pair).Least(free));
  const double excess = one_bad_pair - unexplainable;
  if (!(excess > 0.5 * unexplainable + ImagePointCount(bundle) * Square(10 * kLeastNoisePx)))
    return std::nullopt;

  std::optional<Bump> bump;
  double least = unexplainable + 0.2 * excess;
  Quadratic later;
  for (int first = Count(stereo) - 1; first >= kFewestEachSide; --first) {
    later += equations[first];
    if (Count(stereo) - first < kFewestEachSide) continue;
    const Quadratic split = WithSecondPose(all, later);
    const std::optional<Eigen::VectorXd> step =
        split.BestStep(free, Eigen::VectorXd::Zero(split.gradient.size()));
    if (!step || !(split.At(*step) < least)) continue;
    least = split.At(*step);
    const Vector6d change = step->tail<kRelativePoseCount>();
    const Vector6d before =
        PoseParameters(bundle.rig.right_from_left) + step->head<kRelativePoseCount>();
    bump = {stereo[first], PoseFromParameters(before + change), Degrees(change.head<3>().norm())};
  }
  return bump;
}

}  // namespace ghostboard
