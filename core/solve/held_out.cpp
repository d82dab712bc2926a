#include "core/solve/held_out.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/cancel.h"
#include "core/base/parallel.h"
#include "core/geometry/pose_fit.h"
#include "core/solve/normal_equations.h"
#include "core/solve/prior.h"

namespace ghostboard {
namespace {

/// The sum of the squared errors, and their number.
Vector2d SquaredErrors(const Rig& rig, const std::vector<Vector3d>& points,
                       const std::vector<PosedPair>& pairs) {
  Vector2d sum = Vector2d::Zero();
  for (const PosedPair& pair : pairs) {
    PerCamera<View> views;
    for (const int side : rig.Sides()) {
      for (const ImagePoint& point : pair.views[side]) {
        if (point.kept) views[side].push_back({point.id, point.pixel});
      }
    }
    const int count = PointCount(views);
    if (count == 0) continue;
    sum += count *
           Vector2d(Square(RefinePairPose(rig, points, views, pair.left_from_target).rms_px), 1);
  }
  return sum;
}

}  // namespace

std::optional<double> HeldOutRmsPx(const Bundle& bundle, const std::stop_token& stop) {
  // With many pairs, a fifth of them is not missed.
  constexpr int kMany = 20;
  if (UsedPairCount(bundle) < kFewestPairsToHoldOut) return std::nullopt;
  // Stereo pairs are dealt out first, so that no fold takes them all.
  std::vector<PosedPair> pairs = bundle.pairs;
  std::ranges::stable_partition(pairs, [&](const PosedPair& pair) { return IsUsed(bundle, pair); });
  std::vector<Vector2d> sums(Count(pairs) > kMany ? 6 : std::min(Count(pairs), 10));
  const Bundle whole = WithPairs(bundle, pairs);
  const BundleLayout layout(whole);
  BlockEquations all = Linearise(whole, layout);
  Prior(whole, layout).AddTo(all, whole.noise_px);
  ParallelFor(Count(sums), [&](int fold) {
    ThrowIfCancelled(stop);
    Bundle others = whole;
    std::vector<PosedPair> held_out;
    for (int i = 0; i < Count(pairs); ++i) {
      if (i % Count(sums) == fold)
        held_out.push_back(pairs[i]);
      else
        others.pairs[i].views = {};
    }
    // So near the fit to all pairs, the problem is linear, and the fold's part can be taken out of
    // it.
    BlockEquations equations = Linearise(others, layout);
    equations.SubtractFrom(all);
    for (int i = fold; i < Count(pairs); i += Count(sums)) {
      // Nothing holds such a pair's pose now, and nothing depends on it.
      for (int term = 0; term < 6; ++term) equations.AddToDiagonal(layout.Pair(i).first + term, 1);
    }
    if (const std::optional<BlockFactor> factor = BlockFactor::Of(equations))
      Apply(factor->Solve(-equations.gradient), layout, others);
    sums[fold] = SquaredErrors(others.rig, others.shape.Points(), held_out);
  });
  const Vector2d sum = std::accumulate(sums.begin(), sums.end(), Vector2d(0, 0));
  return std::sqrt(sum[0] / sum[1]);
}

}  // namespace ghostboard
