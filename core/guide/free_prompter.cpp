#include "core/guide/free_prompter.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/guide/capture_gate.h"
#include "core/solve/view_graph.h"

namespace ghostboard {

CameraSet CamerasForFreePair(int camera_count, const std::vector<ObservedPair>& pairs,
                             CameraSet seers) {
  const CameraSet all = AllCameras(camera_count);
  if (pairs.empty()) return AreEnough(seers, camera_count) ? seers : SetOf(FirstPairOf(all));
  const std::vector<CameraSet> so_far = SeersOf(pairs);
  const CameraSet tied = TiedCameras(so_far);
  const auto views_of = [&](int side) {
    return std::ranges::count_if(so_far, [&](const CameraSet& cameras) { return cameras[side]; });
  };
  const int least_seen = std::ranges::min(Sides(camera_count), {}, views_of);
  CameraSet needy = all & ~tied;
  for (const int side : Sides(tied == all ? camera_count : 0))
    needy[side] = views_of(side) == views_of(least_seen);
  if (AreEnough(seers, camera_count) && (seers & needy).any() && (seers & tied).any()) return seers;

  // Nothing is known of where the cameras stand, but neighbours mostly have neighbouring numbers.
  const int first = Members(needy)[0];
  const int partner = std::ranges::min(Sides(camera_count), {}, [&](int side) {
    return std::tuple(side == first, !tied[side], std::abs(side - first));
  });
  return SetOf({first, partner});
}

Cue FreePrompter::Cure(const Verdict& verdict, double time_s, Standing standing) {
  constexpr double kTrialS = 1.5;
  // When neither way helps it is the lens or the light, and saying so is given longer.
  constexpr double kComplaintS = 4 * kTrialS;
  // A trial goes on while the flaw keeps falling to this share of its least so far.
  constexpr double kBetter = 0.93;
  const bool blurred = verdict.flaw == Flaw::kBlurred;
  const double size = blurred ? verdict.blur_px : verdict.clipped_share;
  const bool is_new = std::exchange(flaw_, verdict.flaw) != verdict.flaw;
  const bool failed = time_s - least_s_ > (trial_ == Trial::kComplaint ? kComplaintS : kTrialS);
  if (is_new || (failed && trial_ == Trial::kComplaint))
    trial_ = Trial::kOneWay;
  else if (failed)
    trial_ = trial_ == Trial::kOneWay ? Trial::kOtherWay : Trial::kComplaint;
  if (is_new || failed || size < kBetter * least_) {
    least_ = size;
    least_s_ = time_s;
  }
  if (trial_ == Trial::kComplaint) return {CueOfFlaw(verdict.flaw)};
  return MotionCue({.axis = blurred ? motion_axis::kAway : motion_axis::kTilt,
                    .sign = trial_ == Trial::kOneWay ? -1.0 : 1.0},
                   0, standing);
}

double FreePrompter::WatchTilt(double tilt_deg, double time_s) {
  constexpr double kNoiseDeg = 3;  // Near zero. It is far less at any real tilt.
  constexpr double kStalledS = 1.5;
  constexpr double kBackOffS = 0.9;
  tilt_deg = std::max(tilt_deg, kNoiseDeg);
  if (!tilt_s_ || std::abs(tilt_deg - tilt_deg_) > kNoiseDeg / 2) {
    has_tilted_ = tilt_s_.has_value();
    tilt_deg_ = tilt_deg;
    tilt_s_ = std::max(time_s, tilt_s_.value_or(time_s));
  }
  if (time_s - *tilt_s_ > (has_tilted_ ? 1 : 2) * kStalledS) {
    // What stands in the way is most likely behind. But the focus allows little backing off.
    if (++stalls_ == 1 && has_tilted_) blocked_ = asked_;
    tilt_s_ = time_s + (stalls_ == 1 || stalls_ == 3 ? kBackOffS : 0);
  }
  return time_s - *tilt_s_;
}

void FreePrompter::ToNewTilt(const GuideOptions& options, const std::vector<ObservedPair>& pairs,
                             bool in_full_view, double time_s, GuideState& state) {
  const bool was_in_place = std::exchange(in_place_, false);
  // A tilt that cannot be seen has not stopped.
  if (!in_full_view || state.verdict.SpoilsImage()) tilt_s_.reset();
  if (!in_full_view) {
    const bool seen = (CamerasWith(state.views) & state.cameras).any();
    state.cue = {seen ? CueKind::kShowWhole : CueKind::kShowTarget, 0};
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
  // A camera's first view is new at any tilt.
  if (Includes(TiedCameras(SeersOf(pairs)), state.cameras)) {
    for (const ObservedPair& pair : pairs) {
      if (SeenBy(state.cameras, pair.views))
        least_deg = std::min(least_deg, TiltDifferenceDeg(state.target, pair.views, state.views));
    }
  }
  // There may be no room for the tilt. So less will do once it stops growing. Failing that, the
  // target backs off, and then another tilt is tried.
  constexpr Interval kNeededDeg{.min = 12, .max = 22};
  constexpr double kStoppedS = 0.8;
  constexpr double kLeastDeg = 2;  // Keeps the misalignment finite.
  constexpr double kMostOnceInPlace = 1.1;
  const double still_s = options.Adapts() && !was_in_place ? WatchTilt(least_deg, time_s) : 0;
  state.misalignment =
      (still_s > kStoppedS || (was_in_place && options.Adapts()) ? kNeededDeg.min
                                                                 : kNeededDeg.max) /
      std::max(least_deg, kLeastDeg);
  state.distance = state.misalignment;
  // Any tilt that is new will do. The cue suggests one, going round the compass.
  constexpr std::array<Motion, 4> kSuggestions = {{{motion_axis::kTurn, 1},
                                                   {motion_axis::kTilt, -1},
                                                   {motion_axis::kTurn, -1},
                                                   {motion_axis::kTilt, 1}}};
  asked_ = kSuggestions[(Count(pairs) + stalls_ / 2) % Count(kSuggestions)];
  state.cue = MotionCue(still_s < 0 ? Motion{motion_axis::kAway, -1} : asked_, 0, state.standing);
  in_place_ = *state.misalignment <= (was_in_place ? kMostOnceInPlace : 1);
}

}  // namespace ghostboard
