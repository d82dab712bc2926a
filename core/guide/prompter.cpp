#include "core/guide/prompter.h"

#include <utility>

#include "core/guide/capture_gate.h"

namespace ghostboard {
namespace {

/// Once in place, the target may stray this much further before it counts as out of place.
constexpr double kSlack = 1.3;
constexpr double kFreeTiltDeg = 22;
/// A pose this near the ghost, in tolerances, is as good as the ghost if it gives that share of its
/// gain.
constexpr double kNearGhost = 2.5;
constexpr double kMostOfGain = 0.92;

}  // namespace

void Prompter::ToNothing(GuideState& state) {
  state.cue = {CueKind::kNone, 0};
  state.ghost.reset();
  state.live.reset();
  state.misalignment.reset();
  cued_axis_.reset();
  in_place_ = false;
}

void Prompter::ToNewTilt(const GuideOptions& options, const std::vector<ObservedPair>& pairs,
                         bool in_full_view, GuideState& state) {
  const bool was_in_place = in_place_;
  ToNothing(state);
  if (!in_full_view) {
    const bool seen = !state.views[kLeft].empty() || !state.views[kRight].empty();
    state.cue = {seen ? CueKind::kShowToBoth : CueKind::kShowTarget, 0};
    return;
  }
  in_place_ = !options.prompts;
  if (in_place_) return;
  double least_deg = 90;
  for (const ObservedPair& pair : pairs) {
    if (SeenByBoth(pair.views))
      least_deg = std::min(least_deg, TiltDifferenceDeg(state.target, pair.views, state.views));
  }
  state.misalignment = kFreeTiltDeg / std::max(least_deg, 2.0);
  // Any tilt that is new will do. The cue suggests one, going round the compass.
  constexpr std::array<Motion, 4> kSuggestions = {{{4, 1}, {3, -1}, {4, -1}, {3, 1}}};
  state.cue = MotionCue(kSuggestions[pairs.size() % kSuggestions.size()], 0, state.standing);
  in_place_ = *state.misalignment <= (was_in_place ? 1.1 : 1);
}

void Prompter::ToGhost(const GuideOptions& options, const Plan& plan,
                       const std::optional<LiveFit>& live, bool in_full_view, GuideState& state) {
  const bool was_in_place = std::exchange(in_place_, false);
  state.cue = {CueKind::kShowTarget, 0};
  state.ghost = plan.left_from_target;
  state.live.reset();
  state.misalignment.reset();
  if (!live) return;

  state.live = live->left_from_target;
  state.ghost = NearestEquivalent(state.target, plan.left_from_target, *state.live);
  const Misalignment misalignment =
      Misalign(state.calibration->corrected, state.target, *state.live, *state.ghost,
               options.orientations[kLeft]);
  state.misalignment = misalignment.Worst();
  near_ghost_ = misalignment.Worst() <= kNearGhost;
  in_place_ = in_full_view &&
              (misalignment.Worst() <= (was_in_place ? kSlack : 1) ||
               (near_ghost_ && plan.share_of_gain &&
                plan.share_of_gain(*state.live) >= kMostOfGain - (was_in_place ? 0.04 : 0)));
  if (in_place_) return;
  // If one camera has lost the target at the edge of its view, coming closer to the ghost cures it.
  if (misalignment.Worst() < 0.3) {
    state.cue = {CueKind::kShowToBoth, 0};
    return;
  }
  const int axis = AxisToCue(misalignment, cued_axis_);
  cued_axis_ = axis;
  const double amount = misalignment.amount[axis];
  state.cue = MotionCue({axis, amount > 0 ? 1.0 : -1.0}, std::abs(amount), state.standing);
}

}  // namespace ghostboard
