#pragma once

#include <utility>
#include <variant>
#include <vector>

#include "core/detect/detector.h"
#include "core/guide/guide_state.h"
#include "core/guide/posing.h"
#include "core/guide/rig_watch.h"
#include "core/guide/solve_job.h"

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

struct StoredPair {
  int number = 0;
  PerCamera<Detection> detections;
};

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
  [[nodiscard]] PerCamera<View> MissedPoints() const;
  void EndPose(PoseEnd end);
  void CaptureByHand();
  void Capture(StoreRequest request);
  void FitLive();
  void WatchRig();
  void Announce(const SolveAnswer& answer, bool pair_dropped);
  void Skip(bool easier);
  /// Plans another, once any frames that are worth it have been stored.
  void GiveUpPose(std::string notice);
  void AvoidPose(std::string notice);
  void Undo();
  void Finish();
  /// Returns whether there was such a pair.
  bool Remove(int number);
  void AfterStore();
  void AfterFailedStore();
  void PairsChanged();
  void RequestSolve();
  void Notify(std::string text, bool is_problem);

  /// Derives the stage, the cue and the hold from everything else.
  void Refresh();
  void ChooseCameras();
  [[nodiscard]] CameraSet Whole() const { return CamerasWith(state_.views) & ~partial_; }
  [[nodiscard]] bool InFullView() const { return Includes(Whole(), state_.cameras); }

  GuideOptions options_;
  GuideState state_;
  std::vector<Request> requests_;

  std::vector<StoredPair> pairs_;
  Observations observations_;  ///< Of those pairs.
  std::vector<Pose> avoid_;
  std::vector<Placement> planned_later_;
  std::optional<Pose> last_captured_ghost_;
  int revision_ = 0;
  bool solving_ = false;
  bool provisional_ = false;  ///< The calibration is.
  bool solved_current_pairs_ = false;
  int stores_pending_ = 0;
  int undos_pending_ = 0;
  bool finish_asked_ = false;
  bool carry_on_asked_ = false;

  double time_s_ = 0;
  bool has_new_frame_ = false;  ///< One that has not been captured.
  double no_capture_until_s_ = 0;
  CameraSet partial_;
  bool from_preview_ = false;
  std::optional<LiveFit> live_fit_;
  QualityGate gate_;
  RigWatch rig_watch_;
  /// Until a pair is added to those of an earlier run, the cameras may not be the same.
  bool resumed_ = false;
  std::optional<double> refused_at_s_;  ///< A capture by hand.
  std::string captured_flaw_;
  bool taken_unasked_ = false;
  std::string parting_notice_;  ///< Why the pose whose frames are being stored was given up.
  Posing posing_;
  int ease_ = 0;
};

}  // namespace ghostboard
