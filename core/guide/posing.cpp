#include "core/guide/posing.h"

#include <algorithm>
#include <limits>

namespace ghostboard {
namespace {

/// Near a ghost without a usable view, after which it is given up.
constexpr double kMostInVainS = 2.2;

/// Before another program's key is asked for. The operator's reaction adds to it.
constexpr double kStillForKeyS = 0.4;

bool IsUsable(const Moment& now, const GuideState& state) {
  return now.in_full_view && !state.verdict.SpoilsImage();
}

}  // namespace

void Posing::ForgetFrames(const Moment& now) {
  // Long enough for a hand that has been told to stop to do so.
  constexpr double kSettleS = 0.3;
  constexpr double kEndOfSweepS = 2;
  picker_ = FramePicker(now.IsSweeping()     ? kEndOfSweepS
                        : now.NeedsHolding() ? now.options.hold_s
                                             : kSettleS);
}

void Posing::Begin(const Moment& now) {
  plan_.reset();
  ForgetFrames(now);
  prompter_.BeginPose();
  still_s_ = 0;
  free_prompter_ = {};
  attempt_ = {};
  stall_watch_.Watch(0, std::nullopt);
}

bool Posing::InPlace(Stage stage) const {
  return (stage == Stage::kAlign && prompter_.InPlace()) ||
         (stage == Stage::kFree && free_prompter_.InPlace());
}

void Posing::Prompt(const Moment& now, GuideState& state) {
  state.cue = {CueKind::kNone, 0};
  state.moves.clear();
  state.ghost.reset();
  state.live.reset();
  state.misalignment.reset();
  state.distance.reset();
  if (state.stage != Stage::kAlign) state.easier_in_s.reset();
  if (state.stage == Stage::kAlign && plan_) {
    prompter_.ToGhost(now.options, *plan_, now.live, IsUsable(now, state), now.time_s, state);
  } else if (state.stage == Stage::kFree && (!now.IsSweeping() || survey_.HasSwept())) {
    free_prompter_.ToNewTilt(now.options, now.pairs, now.in_full_view, now.time_s, state);
  }
  ShowHold(now, state);
}

void Posing::ShowHold(const Moment& now, GuideState& state) const {
  // Until the hold is this far on, the operator may only have paused in the sweep.
  constexpr double kHoldEndsSweep = 0.3;
  const bool in_place = InPlace(state.stage);
  state.hold = !state.IsBusy() && (in_place || picker_.IsNearlyDue()) ? picker_.Hold() : 0;
  if (state.stage == Stage::kFree && now.IsSweeping() &&
      (!survey_.HasSwept() || (now.options.automatic && state.hold < kHoldEndsSweep))) {
    state.cue = {CueKind::kSweep};
  } else if (in_place && now.options.saved_elsewhere) {
    state.hold = std::min(still_s_ / kStillForKeyS, 1.0);
    state.cue = {state.hold < 1 ? CueKind::kHoldStill : CueKind::kSaveNow};
  } else if (in_place) {
    state.cue = {!now.options.automatic   ? CueKind::kCaptureNow
                 : picker_.WantsStiller() ? CueKind::kHoldStiller
                                          : CueKind::kHoldStill};
  }
}

/// Pairs on the way leave room for the poses that are planned, and for a few more.
double Posing::ExtraGain(const Moment& now, const GuideState& state) const {
  constexpr int kSparePoses = 2;
  const int most =
      (now.options.accuracy_um ? 2 : 1) * MostGuidedPairs(state.camera_count) - kSparePoses;
  if (state.stage != Stage::kAlign || !plan_->extra_gain || prompter_.NearGhost() ||
      Count(now.pairs) + Count(state.outlook.shape_errors_um) >= most)
    return 0;
  const Calibration& calibration = *state.calibration;
  // A pair in the same pose again would only average the noise.
  constexpr double kLeastApart = 2;  // In tolerances.
  const bool is_new = std::ranges::all_of(calibration.pairs, [&](const PairResult& pair) {
    const Pose taken = NearestEquivalent(state.target, pair.left_from_target, *state.live);
    return Misalign(calibration.corrected, state.target, *state.live, taken, {}, Tolerance::kLoose)
               .Worst() > kLeastApart;
  });
  return is_new ? plan_->extra_gain(*state.live) : 0;
}

std::optional<Offer> Posing::OfferOf(const Moment& now, const Sighting& sighting,
                                     const GuideState& state) {
  const bool may_capture = now.may_capture && IsUsable(now, state);
  const bool in_place = InPlace(state.stage);
  if (now.NeedsHolding()) {
    const bool holding = in_place && (may_capture || now.options.saved_elsewhere);
    const double px_per_mm =
        sighting.quality[FirstPairOf(state.cameras)[0]].spacing_px / PointSpacingMm(state.target);
    const double still_s =
        stillness_.Update(now.time_s, holding ? state.views : PerCamera<View>(), px_per_mm);
    // Once the key has been asked for, a tremor does not take that back.
    if (!holding || still_s_ < kStillForKeyS) still_s_ = still_s;
    if (still_s == 0) ForgetFrames(now);
    return holding && may_capture ? std::optional(Offer{.in_place = true, .share_of_gain = 1})
                                  : std::nullopt;
  }
  if (!may_capture || (state.stage == Stage::kAlign && !state.live)) return std::nullopt;
  // On the ghost, a pose counts for something whatever is forecast of it.
  constexpr double kLeastShareInPlace = 0.1;
  return Offer{
      .in_place = in_place,
      .share_of_gain = std::max(prompter_.ShareOfGain(), in_place ? kLeastShareInPlace : 0),
      .extra_gain = ExtraGain(now, state)};
}

Posing::Outcome Posing::Advance(const Moment& now, const Sighting& sighting, double step_s,
                                GuideState& state) {
  state.easier_in_s.reset();
  if (state.stage != Stage::kAlign && state.stage != Stage::kFree) return {};
  if (const std::optional<Motion> tilt = free_prompter_.TakeBlocked()) survey_.AddContact(*tilt);
  const std::optional<Offer> offer = OfferOf(now, sighting, state);
  Outcome outcome{.keep = picker_.Consider(now.time_s, offer, state.verdict, now.trail),
                  .end = std::nullopt};
  ShowHold(now, state);
  // A camera that has failed is no fault of the pose.
  if (picker_.Hold() >= 1)
    outcome.end = PoseEnd::kTaken;
  else if (state.stage == Stage::kAlign && !sighting.camera_at_fault)
    outcome.end = WatchAttempt(now, step_s, state);
  return outcome;
}

bool Posing::OnNotDetected(const GuideOptions& options) {
  if (!prompter_.NearGhost()) return false;
  // A key may just have been pressed at a bad moment. The picker has had the choice of frames.
  attempt_.AddInVain(options.TakesOffers() ? kMostInVainS : kMostInVainS / 2);
  return attempt_.InVainS() >= kMostInVainS;
}

void Posing::NoteContact() {
  survey_.AddContact(prompter_.Cued()->motion);
  prompter_.OnBlocked();
}

std::optional<PoseEnd> Posing::WatchAttempt(const Moment& now, double step_s, GuideState& state) {
  const bool adapts = now.options.Adapts();
  if (adapts) {
    const StallWatch::News news = stall_watch_.Watch(step_s, prompter_.Cued());
    if (news == StallWatch::News::kIdle) survey_.WithdrawContacts(StallWatch::kMostInARow);
    // It may be wedged after all, with one way out.
    if (news == StallWatch::News::kIdle || news == StallWatch::News::kStillIdle)
      prompter_.OnBlocked();
    if (news == StallWatch::News::kBlocked) {
      NoteContact();
      return PoseEnd::kBlocked;
    }
  }
  if ((prompter_.NearGhost() || prompter_.IsBackingOut()) && !IsUsable(now, state) &&
      !picker_.IsNearlyDue()) {
    // Someone who takes their time gets longer. On the ghost itself no move can mend the image, and
    // when no move is left to cue, the ghost goes before a complaint is shown.
    constexpr double kPatientRate = 0.5;
    constexpr double kHopelessRate = 3;
    const bool hopeless = state.verdict.SpoilsImage() && state.misalignment <= 1.0;
    attempt_.AddInVain(step_s * (!adapts ? kPatientRate : hopeless ? kHopelessRate : 1));
    if (adapts && state.live && !MotionOf(state.cue.kind, state.standing))
      attempt_.AddInVain(kMostInVainS);
  }
  if (attempt_.InVainS() < kMostInVainS) return WatchProgress(now.options, step_s, state);
  // What hides the target often stands in its way too.
  if (stall_watch_.IsStalling() && prompter_.Cued()) NoteContact();
  return PoseEnd::kInVain;
}

std::optional<PoseEnd> Posing::WatchProgress(const GuideOptions& options, double step_s,
                                             GuideState& state) {
  constexpr double kTakeAfterS = 4;
  constexpr double kOfferAfterS = 12;
  constexpr double kGiveAfterS = 20;
  constexpr double kHoldBegun = 0.2;
  const bool in_place = InPlace(state.stage);
  if (!state.misalignment || (in_place && !options.automatic)) return std::nullopt;
  attempt_.WatchProgress(step_s, *prompter_.LastMisalignment(), in_place);
  const double stuck_s = attempt_.StuckS();
  if (in_place && picker_.Hold() > kHoldBegun) return std::nullopt;
  // The operator is going their own way, and has offered something good on it.
  if (options.TakesOffers() && stuck_s > kTakeAfterS && !stall_watch_.IsUnderWay() &&
      !picker_.Picks().empty())
    return PoseEnd::kTaken;
  if (stuck_s < kOfferAfterS) return std::nullopt;
  state.easier_in_s =
      options.NeedsNoKey() ? kGiveAfterS - stuck_s : std::numeric_limits<double>::infinity();
  return *state.easier_in_s <= 0 ? std::optional(PoseEnd::kTooHard) : std::nullopt;
}

}  // namespace ghostboard
