#pragma once

#include <utility>
#include <variant>
#include <vector>

#include "core/guide/guide_state.h"
#include "core/guide/live_view.h"
#include "core/guide/posing.h"
#include "core/guide/replanning.h"
#include "core/guide/shutter.h"
#include "core/guide/stored_pairs.h"

namespace ghostboard {

enum class Command { kCapture, kSkip, kEasier, kUndo, kFinish, kCarryOn, kSwapStanding };

/// The frames of the latest OnFrame are the best for a slot so far: keep them.
struct KeepRequest {
  Slot slot = Slot::kForPose;
};
/// Store pairs, and answer with OnStored, OnNotStored or OnNotDetected.
struct StoreRequest {
  std::vector<Pick> picks{};  ///< Of the frames that were kept. With none, the latest.
};
struct RetractRequest {
  int number = 0;
};
using Request = std::variant<KeepRequest, StoreRequest, RetractRequest, SolveRequest>;

/// The guided calibration as a state machine: events in, state and requests out. It has no thread,
/// clock, disk or window.
class Guide {
 public:
  explicit Guide(const GuideOptions& options);

  /// Announces pairs from an earlier run, which OnStored then brings. Nothing is captured
  /// meanwhile.
  void ExpectStoredPairs();

  void OnFrame(const Sighting& sighting);
  void OnCommand(Command command);
  /// Takes a stored pair out of the result.
  void OnDrop(int number);
  /// Where the error is judged from now on; empty for the whole view.
  void OnRegion(const std::optional<Region>& region);
  void OnStored(std::vector<StoredPair> pairs);
  /// A pair that another program has saved is in the workspace.
  void OnSaved(int number, const Sighting& sighting);
  /// Its files have been deleted or rewritten.
  void OnWithdrawn(int number);
  void OnNotStored(const std::string& why);
  /// The precise search did not find the target, so nothing was stored.
  void OnNotDetected(const std::string& why);
  /// An answer to anything but the latest SolveRequest is ignored.
  void OnAnswer(SolveAnswer answer);
  /// The whole solution, which the ghost of an answer did not wait for. It has no plan.
  void OnRefined(SolveAnswer refined);
  void OnProblem(std::string text) { Notify(std::move(text), true); }

  [[nodiscard]] const GuideState& State() const { return state_; }
  std::vector<Request> TakeRequests() { return std::exchange(requests_, {}); }

 private:
  [[nodiscard]] Moment Now() const;
  void EndPose(PoseEnd end);
  void CaptureByHand();
  void Capture(StoreRequest request, Shutter::Release release);
  void Announce(const SolveAnswer& answer, bool pair_dropped);
  void Skip(bool easier);
  /// Plans another, once any frames that are worth it have been stored.
  void GiveUpPose(std::string notice);
  void AvoidPose(std::string notice);
  void Undo();
  void Finish();
  /// Returns whether there was such a pair.
  bool Remove(int number);

  void AfterFailedStore(const Shutter::Release& release);
  void AfterStore(bool stored);
  void PairsChanged();
  void RequestSolve();
  void Notify(std::string text, bool is_problem);

  /// Derives the stage, the cue and the hold from everything else.
  void Refresh();
  void ChooseCameras();

  GuideOptions options_;
  GuideState state_;
  std::vector<Request> requests_;
  StoredPairs pairs_;
  LiveView live_;
  Posing posing_;
  Shutter shutter_;
  Replanning replanning_;
  /// Until a pair is added to those of an earlier run, the cameras may not be the same.
  bool resumed_ = false;
  // What the operator has asked for, whatever the stop rule says.
  bool finish_asked_ = false;
  bool carry_on_asked_ = false;
};

}  // namespace ghostboard
