#include "core/solve/rig_bump.h"

#include <algorithm>
#include <limits>

#include "core/base/numbers.h"
#include "core/solve/normal_equations.h"

namespace ghostboard {
namespace {

constexpr int kFewestEachSide = 2;

/// The ways in which the rig may have changed, as columns of its parameters: the relative pose, and
/// for a lens also its focal length and its principal point.
Eigen::MatrixXd WaysToChange(const StereoRig& rig, std::optional<int> lens) {
  Eigen::MatrixXd ways =
      Eigen::MatrixXd::Zero(kRigParameterCount, kRelativePoseCount + (lens ? 3 : 0));
  ways.topLeftCorner<kRelativePoseCount, kRelativePoseCount>().setIdentity();
  if (lens) {
    const Camera& camera = rig.cameras[*lens];
    ways.block<4, 3>(IntrinsicsOffset(*lens), kRelativePoseCount) << camera.fx, 0, 0, camera.fy, 0,
        0, 0, 1, 0, 0, 0, 1;
  }
  return ways;
}

struct Change {
  double error = std::numeric_limits<double>::infinity();
  Bump bump;
};

/// The best fit of `all` when the rig of the pairs in `later` may differ from that of the others.
Change FitChange(const Bundle& bundle, const Quadratic& all, const Quadratic& later,
                 std::optional<int> lens) {
  const Eigen::MatrixXd ways = WaysToChange(bundle.rig, lens);
  const Eigen::MatrixXd cross = later.information * ways;
  Quadratic both(kRigParameterCount + ways.cols());
  both.information << all.information, cross, cross.transpose(), ways.transpose() * cross;
  both.gradient << all.gradient, ways.transpose() * later.gradient;
  both.value = all.value;
  std::vector<int> free = FreeParameters(bundle.rig, bundle.intrinsics);
  for (int i = 0; i < ways.cols(); ++i) free.push_back(kRigParameterCount + i);
  const std::optional<Eigen::VectorXd> step =
      both.BestStep(free, Eigen::VectorXd::Zero(both.gradient.size()));
  if (!step) return {};

  const Eigen::VectorXd change = step->tail(ways.cols());
  StereoRig after = WithParameters(
      bundle.rig, RigParameters(bundle.rig) + step->head<kRigParameterCount>() + ways * change);
  if (!lens || bundle.intrinsics == IntrinsicsAre::kFixed) after.cameras = bundle.rig.cameras;
  return {
      both.At(*step),
      {0, after, Degrees(change.head<3>().norm()), lens, lens ? change[kRelativePoseCount] : 0}};
}

/// `pairs` holds each stereo pair's index and equations.
Change BestSplit(const Bundle& bundle, const Quadratic& all,
                 const std::vector<std::pair<int, Quadratic>>& pairs, std::optional<int> lens) {
  Change best;
  Quadratic later;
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

  std::vector<std::pair<int, Quadratic>> stereo;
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
    stereo.emplace_back(index, std::move(pair));
  }
  double one_bad_pair = std::numeric_limits<double>::infinity();
  for (const auto& [index, pair] : stereo)
    one_bad_pair = std::min(one_bad_pair, FitChange(bundle, all, pair, std::nullopt).error);
  const double excess = one_bad_pair - unexplainable;
  const double negligible = ImagePointCount(bundle) * Square(10 * kLeastNoisePx);
  if (!(excess > 0.5 * unexplainable + negligible)) return std::nullopt;

  const Change moved = BestSplit(bundle, all, stereo, std::nullopt);
  const Change refocused = std::ranges::min(
      {BestSplit(bundle, all, stereo, kLeft), BestSplit(bundle, all, stereo, kRight)}, {},
      &Change::error);
  // A lens is blamed only if that explains clearly more.
  const Change& best = moved.error > 1.15 * refocused.error + negligible ? refocused : moved;
  return best.error < unexplainable + 0.2 * excess ? std::optional(best.bump) : std::nullopt;
}

}  // namespace ghostboard
