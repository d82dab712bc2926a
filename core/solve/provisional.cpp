#include "core/solve/provisional.h"

#include <algorithm>

#include "core/geometry/pose_fit.h"
#include "core/solve/assessment.h"
#include "core/solve/rig_start.h"

namespace ghostboard {
namespace {

/// With fewer, a pair still moves the estimates and the sizes, and solving is quick.
constexpr int kFewestSettledPairs = 6;

bool AreItsOwnAndOneMore(const Calibration& calibration, const Observations& observations) {
  const auto counted_names = [&](const auto& pairs) {
    std::vector<std::string_view> names;
    for (const auto& pair : pairs) {
      if (std::ranges::count(calibration.dropped_pairs, pair.name, &DroppedPair::name) == 0)
        names.emplace_back(pair.name);
    }
    return names;
  };
  std::vector<std::string_view> expected = counted_names(calibration.pairs);
  expected.emplace_back(observations.pairs.back().name);
  return observations.target.PointCount() == calibration.target.PointCount() &&
         counted_names(observations.pairs) == expected;
}

/// The pair under whichever numbering of its views the rig explains best.
std::optional<std::pair<PosedPair, double>> Posed(const Bundle& bundle, const ObservedPair& seen) {
  const std::vector<Vector3d> points = bundle.shape.Points();
  const std::vector<Symmetry> turns = RotationalSymmetries(bundle.shape.Drawing());
  const std::vector<int> sides = Members(CamerasWith(seen.views));
  if (!IsUsed(bundle, seen)) return std::nullopt;
  PosedPair alike{seen, {}};
  Pose first;
  for (const int side : sides) {
    const std::optional<PoseFit> fit =
        FitViewPose(bundle.rig.cameras[side], points, seen.views[side]);
    if (!fit) return std::nullopt;
    if (side == sides[0]) first = fit->pose;
    const int turn =
        RightViewTurn(turns, bundle.rig.SecondFromFirst({sides[0], side}), {first, fit->pose});
    alike.views[side] = Renumbered(seen.views[side], turns[turn]);
  }
  alike.left_from_target = bundle.rig.camera_from_rig[sides[0]].Inverse() * first;
  std::optional<std::pair<PosedPair, double>> best;
  for (const Symmetry& turn : turns) {
    PosedPair pair = alike;
    Renumber(pair, turn);
    const PoseFit fit = RefinePairPose(bundle.rig, points, pair.views, pair.left_from_target);
    pair.left_from_target = fit.pose;
    if (!best || fit.rms_px < best->second) best = {std::move(pair), fit.rms_px};
  }
  return best;
}

}  // namespace

std::optional<Calibration> WithOneMorePair(const Calibration& calibration,
                                           const Observations& observations) {
  // A new pair has a flex of its own, may reach a new corner, and its dots have their bias yet.
  constexpr double kMostMisfit = 5;
  if (calibration.pairs_used < kFewestSettledPairs ||
      !AreItsOwnAndOneMore(calibration, observations))
    return std::nullopt;
  const auto& [bundle, noise] = *calibration.model;
  std::optional<std::pair<PosedPair, double>> posed = Posed(bundle, observations.pairs.back());
  if (!posed || !(posed->second < kMostMisfit * calibration.errors.rms_px)) return std::nullopt;

  PosedPair& pair = posed->first;
  Calibration extended = calibration;
  PairResult& result = extended.pairs.emplace_back(
      PairResult{pair.name, pair.left_from_target, {}, {.rms_px = posed->second}, pair.blur_px});
  for (const int side : bundle.rig.Sides()) {
    for (ImagePoint& point : pair.views[side]) {
      point.weight = noise.Weight(noise.TraitsOf(bundle.rig, side, pair.left_from_target,
                                                 bundle.shape.Nominal()[point.id]));
      result.points[side].push_back({point.id, point.pixel});
    }
  }
  ++extended.pairs_used;
  extended.held_out_rms_px.reset();
  std::vector<PosedPair> pairs = bundle.pairs;
  pairs.push_back(std::move(pair));
  ExpectPairs(extended, std::move(pairs));
  return extended;
}

}  // namespace ghostboard
