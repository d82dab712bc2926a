#include "core/solve/rig_bump.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"
#include "core/solve/normal_equations.h"
#include "core/solve/prior.h"

namespace ghostboard {
namespace {

constexpr int kFewestEachSide = 2;

/// The least error when only the `free` parameters move, and the step to it. Infinite if they are
/// not determined.
std::pair<double, Eigen::VectorXd> Least(const BlockEquations& equations,
                                         const std::vector<int>& free) {
  Eigen::VectorXd step = Eigen::VectorXd::Zero(equations.gradient.size());
  const std::optional<Eigen::MatrixXd> solved =
      SolvePositiveDefinite(equations.dense(free, free), -equations.gradient(free));
  if (!solved) return {std::numeric_limits<double>::infinity(), step};
  step(free) = solved->col(0);
  return {equations.value + equations.gradient.dot(step), step};
}

/// The equations of some pairs in the rig's parameters, lens terms and all, with their poses
/// eliminated and the target's shape held. More than one pair gets the lenses' priors too.
BlockEquations RigEquations(const Bundle& bundle, std::vector<PosedPair> pairs) {
  Bundle part = WithPairs(bundle, std::move(pairs));
  part.intrinsics = IntrinsicsAre::kEstimated;
  part.sizes = PlainSizes();
  part.given = nullptr;
  const BundleLayout layout(part);
  BlockEquations equations = Linearise(part, layout);
  if (Count(part.pairs) > 1) Prior(part, layout).AddTo(equations, part.noise_px);
  return WithBlocksEliminated(equations).value_or(BlockEquations(layout.rig.count, 0, 1));
}

/// The ways in which the rig may have changed, as columns of its parameters: the relative pose, and
/// for a lens also its focal length and its principal point.
Eigen::MatrixXd WaysToChange(const StereoRig& rig, const RigLayout& layout,
                             std::optional<int> lens) {
  Eigen::MatrixXd ways = Eigen::MatrixXd::Zero(layout.count, kRelativePoseCount + (lens ? 3 : 0));
  ways.topLeftCorner<kRelativePoseCount, kRelativePoseCount>().setIdentity();
  if (lens) {
    const Camera& camera = rig.cameras[*lens];
    ways.block<4, 3>(layout.cameras[*lens].lens.first, kRelativePoseCount) << camera.fx, 0, 0,
        camera.fy, 0, 0, 0, 1, 0, 0, 0, 1;
  }
  return ways;
}

struct Change {
  double error = std::numeric_limits<double>::infinity();
  Bump bump;
};

/// The best fit of `all` when the rig of the pairs in `later` may differ from that of the others.
Change FitChange(const Bundle& bundle, const BlockEquations& all, const BlockEquations& later,
                 std::optional<int> lens) {
  const RigLayout layout(bundle.rig, IntrinsicsAre::kEstimated);
  const Eigen::MatrixXd ways = WaysToChange(bundle.rig, layout, lens);
  const Eigen::MatrixXd cross = Times(later.dense, ways);
  BlockEquations both(layout.count + static_cast<int>(ways.cols()), 0, 1);
  both.dense << all.dense, cross, cross.transpose(), TransposeTimes(ways, cross);
  both.gradient << all.gradient, TransposeTimes(ways, later.gradient);
  both.value = all.value;
  std::vector<int> free(RigLayout(bundle.rig, bundle.intrinsics).count);
  std::iota(free.begin(), free.end(), 0);
  for (int i = 0; i < ways.cols(); ++i) free.push_back(layout.count + i);
  const auto [error, step] = Least(both, free);

  const Eigen::VectorXd change = step.tail(ways.cols());
  StereoRig after = Stepped(bundle.rig, layout, step.head(layout.count) + Times(ways, change));
  if (!lens || bundle.intrinsics == IntrinsicsAre::kFixed) after.cameras = bundle.rig.cameras;
  return {
      error,
      {0, after, Degrees(change.head<3>().norm()), lens, lens ? change[kRelativePoseCount] : 0}};
}

/// `pairs` holds each stereo pair's index and equations.
Change BestSplit(const Bundle& bundle, const BlockEquations& all,
                 const std::vector<std::pair<int, BlockEquations>>& pairs,
                 std::optional<int> lens) {
  Change best;
  BlockEquations later(Count(all.gradient), 0, 1);
  for (int first = Count(pairs) - 1; first >= kFewestEachSide; --first) {
    later += pairs[first].second;
    if (Count(pairs) - first < kFewestEachSide) continue;
    Change change = FitChange(bundle, all, later, lens);
    change.bump.first_pair_after = pairs[first].first;
    if (change.error < best.error) best = change;
  }
  return best;
}

}  // namespace

std::optional<Bump> FindBump(const Bundle& bundle) {
  if (StereoPairCount(bundle) < 2 * kFewestEachSide + 1) return std::nullopt;

  std::vector<std::pair<int, BlockEquations>> stereo;
  const BlockEquations all = RigEquations(bundle, bundle.pairs);
  double unexplainable = 0;  // The error if every pair had a relative pose of its own.
  for (int index = 0; index < Count(bundle.pairs); ++index) {
    BlockEquations pair = RigEquations(bundle, {bundle.pairs[index]});
    if (!SeenByBoth(bundle.pairs[index].views)) {
      unexplainable += pair.value;
      continue;
    }
    unexplainable += std::min(pair.value, Least(pair, {0, 1, 2, 3, 4, 5}).first);
    stereo.emplace_back(index, std::move(pair));
  }
  double one_bad_pair = std::numeric_limits<double>::infinity();
  for (const auto& [index, pair] : stereo)
    one_bad_pair = std::min(one_bad_pair, FitChange(bundle, all, pair, std::nullopt).error);
  const double excess = one_bad_pair - unexplainable;
  const double negligible = KeptPointCount(bundle) * Square(10 * kLeastNoisePx);
  if (!(excess > 0.5 * unexplainable + negligible)) return std::nullopt;

  const Change moved = BestSplit(bundle, all, stereo, std::nullopt);
  const Change refocused = std::ranges::min(
      {BestSplit(bundle, all, stereo, kLeft), BestSplit(bundle, all, stereo, kRight)}, {},
      &Change::error);
  // A lens is blamed only if that explains clearly more.
  const Change& best = moved.error > 1.15 * refocused.error + negligible ? refocused : moved;
  // Where each pair disagrees in its own way, the best of the splits explains about three pairs'
  // share.
  const double share = std::max(0.5, 3.2 / (Count(stereo) - 1));
  return best.error < one_bad_pair - share * excess ? std::optional(best.bump) : std::nullopt;
}

}  // namespace ghostboard
