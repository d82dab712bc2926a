#include "core/guide/free_prompter.h"

#include <algorithm>
#include <utility>

#include "core/guide/capture_gate.h"

namespace ghostboard {

Cue FreePrompter::Cure(const Verdict& verdict, double time_s, Standing standing) {
  constexpr double kTrialS = 1.5;
  constexpr double kBetter = 0.93;
  const bool blurred = verdict.flaw == Flaw::kBlurred;
  const double size = blurred ? verdict.blur_px : verdict.clipped_share;
  const bool is_new = std::exchange(flaw_, verdict.flaw) != verdict.flaw;
  // When neither way helps it is the lens or the light, and saying so is given longer.
  const bool failed = time_s - least_s_ > (trial_ == 2 ? 4 : 1) * kTrialS;
  if (is_new || failed) trial_ = is_new ? 0 : (trial_ + 1) % 3;
  if (is_new || failed || size < kBetter * least_) {
    least_ = size;
    least_s_ = time_s;
  }
  if (trial_ == 2) return {CueOfFlaw(verdict.flaw)};
  return MotionCue({blurred ? 2 : 3, trial_ == 0 ? -1.0 : 1.0}, 0, standing);
}

void FreePrompter::ToNewTilt(const GuideOptions& options, const std::vector<ObservedPair>& pairs,
                             bool in_full_view, double time_s, GuideState& state) {
  const bool was_in_place = std::exchange(in_place_, false);
  if (!in_full_view) {
    const bool seen = !state.views[kLeft].empty() || !state.views[kRight].empty();
    state.cue = {seen ? CueKind::kShowToBoth : CueKind::kShowTarget, 0};
    return;
  }
  if (state.verdict.SpoilsImage()) {
    state.cue = options.prompts ? Cure(state.verdict, time_s, state.standing)
                                : Cue{CueOfFlaw(state.verdict.flaw)};
    return;
  }
  flaw_ = Flaw::kNone;
  in_place_ = !options.prompts;
  if (in_place_) return;
  double least_deg = 90;
  for (const ObservedPair& pair : pairs) {
    if (SeenByBoth(pair.views))
      least_deg = std::min(least_deg, TiltDifferenceDeg(state.target, pair.views, state.views));
  }
  // There may be no room for the tilt. So less will do once it stops growing, and after a while
  // another is tried.
  constexpr double kEachS = 5;
  constexpr Interval kNeededDeg{.min = 12, .max = 22};
  since_s_ = since_s_.value_or(time_s);
  const double tries = options.TakesOffers() ? (time_s - *since_s_) / kEachS : 0;
  constexpr double kStoppedS = 0.8;
  if (least_deg > most_deg_ + 1) {
    most_deg_ = least_deg;
    most_s_ = time_s;
  }
  const bool stopped = options.TakesOffers() && time_s - most_s_ > kStoppedS;
  state.misalignment = (stopped ? kNeededDeg.min : kNeededDeg.max) / std::max(least_deg, 2.0);
  state.distance = state.misalignment;
  // Any tilt that is new will do. The cue suggests one, going round the compass.
  constexpr std::array<Motion, 4> kSuggestions = {{{4, 1}, {3, -1}, {4, -1}, {3, 1}}};
  state.cue =
      MotionCue(kSuggestions[(Count(pairs) + static_cast<int>(tries)) % Count(kSuggestions)], 0,
                state.standing);
  in_place_ = *state.misalignment <= (was_in_place ? 1.1 : 1);
}

}  // namespace ghostboard
