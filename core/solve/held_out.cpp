#include "core/solve/held_out.h"

#include <algorithm>
#include <cmath>

#include "core/base/cancel.h"
#include "core/base/parallel.h"
#include "core/geometry/pose_fit.h"
#include "core/solve/normal_equations.h"
#include "core/solve/prior.h"

namespace ghostboard {
namespace {

struct SquaredErrorSum {
  double squares_px = 0;
  int points = 0;
};

SquaredErrorSum SquaredErrors(const Rig& rig, const std::vector<Vector3d>& points,
                              const std::vector<PosedPair>& pairs) {
  SquaredErrorSum sum;
  for (const PosedPair& pair : pairs) {
    PerCamera<View> views;
    for (const int side : rig.Sides()) {
      for (const ImagePoint& point : pair.views[side]) {
        if (point.kept) views[side].push_back({point.id, point.pixel});
      }
    }
    const int count = PointCount(views);
    if (count == 0) continue;
    sum.squares_px +=
        count * Square(RefinePairPose(rig, points, views, pair.left_from_target).rms_px);
    sum.points += count;
  }
  return sum;
}

}  // namespace

std::optional<double> HeldOutRmsPx(const Bundle& bundle, const std::stop_token& stop) {
  constexpr int kMostFolds = 10;
  // With many pairs, a sixth of them is not missed.
  constexpr int kMany = 20;
  constexpr int kFoldsOfMany = 6;
  if (UsedPairCount(bundle) < kFewestPairsToHoldOut) return std::nullopt;
  // Stereo pairs are dealt out first, so that no fold takes them all.
  std::vector<PosedPair> pairs = bundle.pairs;
  std::ranges::stable_partition(pairs, [&](const PosedPair& pair) { return IsUsed(bundle, pair); });
  std::vector<SquaredErrorSum> sums(Count(pairs) > kMany ? kFoldsOfMany
                                                         : std::min(Count(pairs), kMostFolds));
  const Bundle whole = WithPairs(bundle, pairs);
  const BundleLayout layout(whole);
  BlockEquations all = Linearise(whole, layout);
  Prior(whole, layout).AddTo(all, whole.noise_px);
  ParallelFor(Count(sums), [&](int fold) {
    ThrowIfCancelled(stop);
    // It has the views of this fold alone, and is then stepped to the fit without them.
    Bundle part = whole;
    std::vector<PosedPair> held_out;
    for (int i = 0; i < Count(pairs); ++i) {
      if (i % Count(sums) == fold)
        held_out.push_back(pairs[i]);
      else
        part.pairs[i].views = {};
    }
    // So near the whole fit, the problem is linear, and the fold's part can be subtracted from it.
    BlockEquations equations = Linearise(part, layout);
    equations.SubtractFrom(all);
    for (int i = fold; i < Count(pairs); i += Count(sums)) {
      // Nothing holds such a pair's pose now, and nothing depends on it.
      for (int term = 0; term < 6; ++term) equations.AddToDiagonal(layout.Pair(i).first + term, 1);
    }
    if (const std::optional<BlockFactor> factor = BlockFactor::Of(equations))
      Apply(factor->Solve(-equations.gradient), layout, part);
    sums[fold] = SquaredErrors(part.rig, part.shape.Points(), held_out);
  });
  SquaredErrorSum total;
  for (const SquaredErrorSum& sum : sums) {
    total.squares_px += sum.squares_px;
    total.points += sum.points;
  }
  return std::sqrt(total.squares_px / total.points);
}

}  // namespace ghostboard
