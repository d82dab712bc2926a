#pragma once

#include <optional>
#include <vector>

#include "core/guide/capture_gate.h"
#include "core/guide/frame_picker.h"
#include "core/guide/free_prompter.h"
#include "core/guide/pose_attempt.h"
#include "core/guide/prompter.h"
#include "core/guide/stall_watch.h"
#include "core/guide/survey.h"

namespace ghostboard {

/// What is known at the latest frame, besides the GuideState.
struct Moment {
  const GuideOptions& options;
  const std::vector<ObservedPair>& pairs;
  const std::optional<LiveFit>& live;
  const Trail& trail;
  double time_s = 0;
  bool in_full_view = false;
  bool may_capture = false;

  [[nodiscard]] bool IsSweeping() const { return options.sweep && pairs.empty(); }
  /// Whether a pose counts only once the target has been still in it.
  [[nodiscard]] bool NeedsHolding() const { return !options.TakesOffers() || pairs.empty(); }
};

/// Why a pose is over.
enum class PoseEnd { kTaken, kBlocked, kInVain, kTooHard };

/// Sees one pose after another through: its cues, its frames, and when to give it up. It keeps what
/// they show of the bench and of the operator.
class Posing {
 public:
  explicit Posing(const std::vector<ImageSize>& sizes) : stillness_(sizes), survey_(sizes) {}

  /// Forgets the ghost, the frames and the cues of the last pose.
  void Begin(const Moment& now);
  void SetPlan(std::optional<Plan> plan) { plan_ = std::move(plan); }
  void ForgetFrames(const Moment& now);

  /// Sets the cue, the ghost and the hold, for the state's stage.
  void Prompt(const Moment& now, GuideState& state);

  struct Outcome {
    std::optional<Slot> keep;  ///< The latest frames are the best for it so far.
    std::optional<PoseEnd> end;
  };
  /// Once for each frame, after Prompt. `step_s` is the time since the last.
  Outcome Advance(const Moment& now, const Sighting& sighting, double step_s, GuideState& state);
  /// The precise search did not find the target. Returns whether the pose should be given up.
  bool OnNotDetected(const GuideOptions& options);

  [[nodiscard]] const std::optional<Plan>& CurrentPlan() const { return plan_; }
  [[nodiscard]] std::vector<Pick> Picks() const { return picker_.Picks(); }
  [[nodiscard]] bool NearGhost() const { return prompter_.NearGhost(); }
  bool TakeWedged() { return stall_watch_.TakeWedged(); }
  Survey& Bench() { return survey_; }

 private:
  [[nodiscard]] bool InPlace(Stage stage) const;
  [[nodiscard]] double ExtraGain(const Moment& now, const GuideState& state) const;
  std::optional<Offer> OfferOf(const Moment& now, const Sighting& sighting,
                               const GuideState& state);
  void ShowHold(const Moment& now, GuideState& state) const;
  void NoteContact();
  std::optional<PoseEnd> WatchAttempt(const Moment& now, double step_s, GuideState& state);
  std::optional<PoseEnd> WatchProgress(const GuideOptions& options, double step_s,
                                       GuideState& state);

  std::optional<Plan> plan_;
  StillnessTimer stillness_;
  double still_s_ = 0;
  FramePicker picker_;
  FreePrompter free_prompter_;
  Prompter prompter_;
  PoseAttempt attempt_;
  StallWatch stall_watch_;
  Survey survey_;
};

}  // namespace ghostboard
