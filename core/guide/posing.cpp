// The part of Guide that sees one pose through: its cues, its frames, and when to give it up.

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "core/guide/guide.h"

namespace ghostboard {

void Guide::ResetPicker() {
  // Long enough for a hand that has been told to stop to do so.
  constexpr double kSettleS = 0.3;
  constexpr double kEndOfSweepS = 2;
  picker_ = FramePicker(IsSweeping() ? kEndOfSweepS : NeedsHolding() ? options_.hold_s : kSettleS);
}

void Guide::BeginPose() {
  ResetPicker();
  prompter_.BeginPose();
  free_prompter_ = {};
  attempt_ = {};
  stall_watch_.Watch(0, std::nullopt);
}

bool Guide::InPlace() const {
  return (state_.stage == Stage::kAlign && prompter_.InPlace()) ||
         (state_.stage == Stage::kFree && free_prompter_.InPlace());
}

void Guide::Prompt() {
  state_.cue = {CueKind::kNone, 0};
  state_.ghost.reset();
  state_.live.reset();
  state_.misalignment.reset();
  state_.distance.reset();
  if (state_.stage == Stage::kAlign && plan_) {
    prompter_.ToGhost(options_, *plan_, live_fit_, IsUsable(), time_s_, state_);
  } else if (state_.stage == Stage::kFree && (!IsSweeping() || survey_.HasSwept())) {
    free_prompter_.ToNewTilt(options_, observations_.pairs, InFullView(), time_s_, state_);
  }
  ShowHold();
}

void Guide::ShowHold() {
  state_.hold = !state_.IsBusy() && (InPlace() || picker_.IsNearlyDue()) ? picker_.Hold() : 0;
  if (state_.stage == Stage::kFree && IsSweeping() &&
      (!survey_.HasSwept() || (options_.automatic && state_.hold < 0.3))) {
    state_.cue = {CueKind::kSweep};
  } else if (InPlace()) {
    state_.cue = {!options_.automatic      ? CueKind::kCaptureNow
                  : picker_.WantsStiller() ? CueKind::kHoldStiller
                                           : CueKind::kHoldStill};
  }
}

/// Pairs on the way leave room for the poses that are planned, and for a few more.
double Guide::ExtraGain() const {
  constexpr int kSparePoses = 2;
  const int most = (options_.accuracy_um ? 2 : 1) * kMostGuidedPairs - kSparePoses;
  if (state_.stage != Stage::kAlign || !plan_->extra_gain || prompter_.NearGhost() ||
      Count(pairs_) + Count(state_.outlook.shape_errors_um) >= most)
    return 0;
  const Calibration& calibration = *state_.calibration;
  // A pair in the same pose again would only average the noise.
  const bool is_new = std::ranges::all_of(calibration.pairs, [&](const PairResult& pair) {
    const Pose taken = NearestEquivalent(state_.target, pair.left_from_target, *state_.live);
    return Misalign(calibration.corrected, state_.target, *state_.live, taken, {},
                    Tolerance::kLoose)
               .Worst() > 2;
  });
  return is_new ? plan_->extra_gain(*state_.live) : 0;
}

std::optional<Offer> Guide::OfferOf(const Sighting& sighting) {
  const bool may_capture = options_.automatic && IsUsable() && time_s_ >= no_capture_until_s_ &&
                           !(resumed_ && rig_watch_.Disagrees());
  if (NeedsHolding()) {
    const bool holding = may_capture && InPlace();
    const double px_per_mm = sighting.quality[kLeft].spacing_px / PointSpacingMm(state_.target);
    if (stillness_.Update(time_s_, holding ? state_.views : Stereo<View>(), px_per_mm) == 0)
      ResetPicker();
    return holding ? std::optional(Offer{.in_place = true, .share_of_gain = 1}) : std::nullopt;
  }
  if (!may_capture || (state_.stage == Stage::kAlign && !state_.live)) return std::nullopt;
  // On the ghost, a pose counts for something whatever is forecast of it.
  return Offer{.in_place = InPlace(),
               .share_of_gain = std::max(prompter_.ShareOfGain(), InPlace() ? 0.1 : 0),
               .extra_gain = ExtraGain()};
}

void Guide::PickFrames(const Sighting& sighting) {
  if (state_.stage != Stage::kAlign && state_.stage != Stage::kFree) return;
  const std::optional<Offer> offer = OfferOf(sighting);
  if (const auto slot = picker_.Consider(time_s_, offer, state_.verdict, gate_.Recent()))
    requests_.emplace_back(KeepRequest{*slot});
  if (picker_.Hold() < 1) return;
  captured_flaw_.clear();
  Capture({picker_.Picks()});
  Refresh();
}

void Guide::GiveUpPose(std::string notice) {
  std::vector<Pick> picks = picker_.Picks();
  ++state_.poses_given_up;
  if (picks.empty()) return AvoidPose(std::move(notice));
  avoid_.push_back(plan_->left_from_target);
  parting_notice_ = std::move(notice);
  Capture({std::move(picks)});
}

void Guide::WatchAttempt(double step_s, bool camera_at_fault) {
  state_.easier_in_s.reset();
  // A camera that has failed is no fault of the pose.
  if (state_.stage != Stage::kAlign || camera_at_fault) return;
  if (options_.TakesOffers()) {
    const StallWatch::News news = stall_watch_.Watch(step_s, prompter_.Cued());
    if (news == StallWatch::News::kIdle) survey_.WithdrawContacts(StallWatch::kMostInARow);
    if (news == StallWatch::News::kBlocked) {
      survey_.AddContact(prompter_.Cued()->motion);
      prompter_.OnBlocked();
      ++state_.contacts;
      return GiveUpPose("Something in the way? Here is another pose.");
    }
  }
  if ((prompter_.NearGhost() || prompter_.IsBackingOut()) && !IsUsable() &&
      !picker_.IsNearlyDue()) {
    // Someone who takes their time gets longer. On the ghost itself no move can mend the image, and
    // when no move is left to cue, the ghost goes before a complaint is shown.
    const bool hopeless = state_.verdict.SpoilsImage() && state_.misalignment <= 1.0;
    attempt_.AddInVain(step_s * (!options_.TakesOffers() ? 0.5 : hopeless ? 3 : 1));
    if (options_.TakesOffers() && state_.live && !prompter_.Cued())
      attempt_.AddInVain(kMostInVainS);
  }
  if (attempt_.InVainS() < kMostInVainS) return WatchProgress(step_s);
  GiveUpPose(state_.verdict.SpoilsImage()
                 ? fmt::format("In that pose {}. Here is another.", FlawText(state_.verdict))
                 : kNotDetected);
}

void Guide::WatchProgress(double step_s) {
  constexpr double kTakeAfterS = 4;
  constexpr double kOfferAfterS = 12;
  constexpr double kGiveAfterS = 20;
  if (!state_.misalignment || (InPlace() && !options_.automatic)) return;
  attempt_.WatchProgress(step_s, *prompter_.LastMisalignment(), InPlace());
  const double stuck_s = attempt_.StuckS();
  if (InPlace() && picker_.Hold() > 0.2) return;
  // The operator is going their own way, and has offered something good on it.
  if (options_.TakesOffers() && stuck_s > kTakeAfterS && !stall_watch_.IsUnderWay() &&
      !picker_.Picks().empty()) {
    captured_flaw_.clear();
    return Capture({picker_.Picks()});
  }
  if (stuck_s < kOfferAfterS) return;
  state_.easier_in_s =
      options_.automatic ? kGiveAfterS - stuck_s : std::numeric_limits<double>::infinity();
  if (*state_.easier_in_s <= 0) Skip(true);
}

}  // namespace ghostboard
