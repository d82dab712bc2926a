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
  return WithBlocksEliminated(equations).value_or(BlockEquations(layout.rig.count));
}

/// One way in which the rig may have changed.
struct Suspect {
  CameraSet moved;
  bool refocused = false;  ///< The one that moved.
  bool rescaled = false;   ///< They all moved apart, or the target shrank.
};

/// As columns of the rig's parameters: six for each camera that moves against camera 0, or for that
/// one's own motion, and for a lens also its focal length and its principal point.
Eigen::MatrixXd WaysToChange(const Rig& rig, const RigLayout& layout, const Suspect& suspect) {
  const int poses = layout.optics.first;
  if (suspect.rescaled) {
    Eigen::VectorXd growth = Eigen::VectorXd::Zero(layout.count);
    for (const int side : rig.Sides().subspan(1))
      growth.segment<3>(layout.cameras[side].pose.first + 3) =
          rig.camera_from_rig[side].translation;
    return growth;
  }
  if (suspect.moved.count() > 1) return Eigen::MatrixXd::Identity(layout.count, poses);
  const int moved = Members(suspect.moved)[0];
  Eigen::MatrixXd ways =
      Eigen::MatrixXd::Zero(layout.count, kRelativePoseCount + (suspect.refocused ? 3 : 0));
  for (const int side : rig.Sides().subspan(1)) {
    for (int way = 0; way < kRelativePoseCount; ++way) {
      constexpr double kStep = 1e-6;
      const Pose& pose = rig.camera_from_rig[side];
      auto column = ways.col(way).segment<6>(layout.cameras[side].pose.first);
      if (side == moved) column[way] = 1;
      if (moved == 0)
        column = (PoseParameters(pose * PoseFromParameters(kStep * Vector6d::Unit(way))) -
                  PoseParameters(pose)) /
                 kStep;
    }
  }
  if (suspect.refocused) {
    const Camera& camera = rig.cameras[moved];
    ways.block<4, 3>(layout.cameras[moved].lens.first, kRelativePoseCount) << camera.fx, 0, 0,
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
                 const Suspect& suspect) {
  const RigLayout layout(bundle.rig, IntrinsicsAre::kEstimated);
  const Eigen::MatrixXd ways = WaysToChange(bundle.rig, layout, suspect);
  const Eigen::MatrixXd cross = Times(later.dense, ways);
  BlockEquations both(layout.count + static_cast<int>(ways.cols()));
  both.dense << all.dense, cross, cross.transpose(), TransposeTimes(ways, cross);
  // A camera that none of those pairs has stays where it is.
  constexpr double kRidge = 1e-9;
  both.dense.diagonal().tail(ways.cols()).array() += kRidge;
  both.gradient << all.gradient, TransposeTimes(ways, later.gradient);
  both.value = all.value;
  std::vector<int> free(RigLayout(bundle.rig, bundle.intrinsics).count);
  std::iota(free.begin(), free.end(), 0);
  for (int i = 0; i < ways.cols(); ++i) free.push_back(layout.count + i);
  const auto [error, step] = Least(both, free);

  const Eigen::VectorXd change = step.tail(ways.cols());
  Rig after = Stepped(bundle.rig, layout, step.head(layout.count) + Times(ways, change));
  if (!suspect.refocused || bundle.intrinsics == IntrinsicsAre::kFixed)
    after.cameras = bundle.rig.cameras;
  Bump bump{.rig_after = std::move(after),
            .moved = suspect.moved,
            .scale_change = suspect.rescaled ? change[0] : 0};
  for (int first = 0; first + kRelativePoseCount <= change.size(); first += kRelativePoseCount)
    bump.angle_deg = std::max(bump.angle_deg, Degrees(change.segment<3>(first).norm()));
  if (suspect.refocused) {
    bump.changed_lens = Members(suspect.moved)[0];
    bump.focal_change = change[kRelativePoseCount];
  }
  return {error, bump};
}

/// `pairs` holds each stereo pair's index and equations.
Change BestSplit(const Bundle& bundle, const BlockEquations& all,
                 const std::vector<std::pair<int, BlockEquations>>& pairs, const Suspect& suspect) {
  Change best;
  BlockEquations later(Count(all.gradient));
  for (int first = Count(pairs) - 1; first >= kFewestEachSide; --first) {
    later += pairs[first].second;
    if (Count(pairs) - first < kFewestEachSide) continue;
    Change change = FitChange(bundle, all, later, suspect);
    change.bump.first_pair_after = pairs[first].first;
    if (change.error < best.error) best = change;
  }
  return best;
}

}  // namespace

std::optional<Bump> FindBump(const Bundle& bundle) {
  if (bundle.rig.CameraCount() < 2 || UsedPairCount(bundle) < 2 * kFewestEachSide + 1)
    return std::nullopt;

  std::vector<std::pair<int, BlockEquations>> stereo;
  const BlockEquations all = RigEquations(bundle, bundle.pairs);
  double unexplainable = 0;  // The error if every pair had a relative pose of its own.
  for (int index = 0; index < Count(bundle.pairs); ++index) {
    BlockEquations pair = RigEquations(bundle, {bundle.pairs[index]});
    const std::vector<int> sides = Members(CamerasWith(bundle.pairs[index].views));
    if (sides.size() < 2) {
      unexplainable += pair.value;
      continue;
    }
    std::vector<int> poses;
    for (const int side : std::span(sides).subspan(1)) {
      for (int i = 0; i < kRelativePoseCount; ++i) poses.push_back(PoseOffset(side) + i);
    }
    unexplainable += std::min(pair.value, Least(pair, poses).first);
    stereo.emplace_back(index, std::move(pair));
  }
  double one_bad_pair = std::numeric_limits<double>::infinity();
  for (const auto& [index, pair] : stereo)
    one_bad_pair =
        std::min(one_bad_pair, FitChange(bundle, all, pair, {.moved = bundle.rig.All()}).error);
  const double excess = one_bad_pair - unexplainable;
  const double negligible = KeptPointCount(bundle) * Square(kNegligiblePx);
  // A bump is looked for if one rig leaves this share more than a rig for each pair would.
  constexpr double kLeastExcess = 0.5;
  if (!(excess > kLeastExcess * unexplainable + negligible)) return std::nullopt;

  const auto best_of_one = [&](bool refocused) {
    Change best;
    for (const int side : bundle.rig.Sides()) {
      Change change =
          BestSplit(bundle, all, stereo, {.moved = CameraSet().set(side), .refocused = refocused});
      if (change.error < best.error) best = std::move(change);
    }
    return best;
  };
  // A cause with more parameters is blamed only if it explains clearly more.
  constexpr double kClearlyMore = 1.15;
  Change best = BestSplit(bundle, all, stereo, {.moved = bundle.rig.All(), .rescaled = true});
  for (const Change& other : {best_of_one(/*refocused=*/false), best_of_one(/*refocused=*/true),
                              BestSplit(bundle, all, stereo, {.moved = bundle.rig.All()})}) {
    if (best.error > kClearlyMore * other.error + negligible) best = other;
  }
  // Where each pair disagrees in its own way, the best of the splits explains about three pairs'
  // share.
  constexpr double kPairsByChance = 3.2;
  constexpr double kLeastShare = 0.5;
  // These fits have no correction field, and a lens's may leave this RMS over all points, mostly at
  // the rim. A change that explains less is believed only if it leaves little else.
  constexpr double kLensFieldPx = 0.05;
  constexpr double kLeastShareIfSlight = 0.75;
  const double explained = one_bad_pair - best.error;
  const bool slight = explained < KeptPointCount(bundle) * Square(kLensFieldPx);
  const double share =
      std::max(slight ? kLeastShareIfSlight : kLeastShare, kPairsByChance / (Count(stereo) - 1));
  return explained > share * excess ? std::optional(best.bump) : std::nullopt;
}

}  // namespace ghostboard
