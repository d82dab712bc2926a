#include "core/solve/provisional.h"

#include <algorithm>

#include "core/geometry/pose_fit.h"
#include "core/solve/assessment.h"
#include "core/solve/view_graph.h"

namespace ghostboard {
namespace {

/// With fewer, a pair still moves the estimates and the sizes, and solving is quick.
constexpr int kFewestSettledPairs = 6;

/// Pairs are known by their names. Any that was split or paired afresh makes the lists differ, and
/// so calls for a whole solution.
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

struct FittedPair {
  PosedPair pair;
  double rms_px = 0;
};

/// The pair under whichever symmetry of the target the rig and the target's shape explain best.
std::optional<FittedPair> FitNewPair(const Bundle& bundle, const ObservedPair& seen) {
  if (!IsUsed(bundle, seen)) return std::nullopt;
  const std::vector<Vector3d> points = bundle.shape.Points();
  const std::vector<Symmetry> symmetries = RotationalSymmetries(bundle.shape.Drawing());
  const std::vector<int> sides = Members(CamerasWith(seen.views));
  SeenPoses poses;
  for (const int side : sides) {
    const std::optional<PoseFit> fit =
        FitViewPose(bundle.rig.cameras[side], points, seen.views[side]);
    if (!fit) return std::nullopt;
    poses[side] = fit->pose;
  }
  const PosedPair alike{NumberedAlike(seen, poses, bundle.rig, symmetries),
                        bundle.rig.camera_from_rig[sides[0]].Inverse() * *poses[sides[0]]};
  std::optional<FittedPair> best;
  for (const Symmetry& symmetry : symmetries) {
    PosedPair pair = alike;
    Renumber(pair, symmetry);
    const PoseFit fit = RefinePairPose(bundle.rig, points, pair.views, pair.left_from_target);
    pair.left_from_target = fit.pose;
    if (!best || fit.rms_px < best->rms_px)
      best = FittedPair{.pair = std::move(pair), .rms_px = fit.rms_px};
  }
  return best;
}

std::vector<PosedPair> PairsAnd(const Bundle& bundle, PosedPair pair) {
  std::vector<PosedPair> pairs = bundle.pairs;
  pairs.push_back(std::move(pair));
  return pairs;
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
  std::optional<FittedPair> fitted = FitNewPair(bundle, observations.pairs.back());
  if (!fitted || !(fitted->rms_px < kMostMisfit * calibration.errors.rms_px)) return std::nullopt;

  PosedPair& pair = fitted->pair;
  PerCamera<std::vector<Vector2d>> no_residuals;
  for (const int side : bundle.rig.Sides()) {
    no_residuals[side].assign(pair.views[side].size(), Vector2d::Zero());
    for (ImagePoint& point : pair.views[side]) {
      point.weight = noise.Weight(noise.TraitsOf(bundle.rig, side, pair.left_from_target,
                                                 bundle.shape.Nominal()[point.id]));
    }
  }
  Calibration extended = calibration;
  extended.pairs.push_back(ResultOf(pair, no_residuals));
  extended.pairs.back().errors.rms_px = fitted->rms_px;
  ++extended.pairs_used;
  extended.held_out_rms_px.reset();
  const Bundle& reported = *calibration.reported;
  extended.reported = std::make_shared<const Bundle>(WithPairs(reported, PairsAnd(reported, pair)));
  ExpectPairs(extended, PairsAnd(bundle, std::move(pair)));
  return extended;
}

}  // namespace ghostboard
