#pragma once

#include "core/guide/solve_job.h"

namespace ghostboard {

/// The guide's side of its talk with the solver: which answer is awaited, and what one plan has to
/// know of those before it.
class Replanning {
 public:
  /// Makes earlier answers stale, and completes a request. `latest` is the calibration so far.
  /// Unless `may_hurry`, the answer will not be provisional.
  SolveRequest Ask(SolveRequest request, const std::shared_ptr<const Calibration>& latest,
                   bool may_hurry);

  void OnPairsChanged() {
    ease_ = 0;
    OnRegionChanged();
  }
  void OnRegionChanged() { is_solved_ = false; }
  /// With the ghost that it was near, if any.
  void OnCapture(const std::optional<Pose>& ghost) { captured_ghost_ = ghost; }
  void Avoid(const Pose& ghost) { avoid_.push_back(ghost); }
  void Ease() { ++ease_; }

  enum class Sequel {
    kNone,
    /// The last pair does not count, and its pose would be asked for again.
    kPlanWithoutLastPose,
    /// Every pose had been ruled out.
    kPlanAfresh,
  };
  [[nodiscard]] bool IsLatest(const SolveAnswer& answer) const {
    return answer.revision == revision_;
  }
  Sequel OnAnswer(const SolveAnswer& answer, bool pair_dropped);
  /// The whole solution has taken a provisional one's place.
  void OnRefined(bool pair_dropped);

  [[nodiscard]] bool HasAsked() const { return revision_ > 0; }
  [[nodiscard]] bool IsWaiting() const { return waiting_; }
  [[nodiscard]] bool IsProvisional() const { return provisional_; }

 private:
  int revision_ = 0;
  bool waiting_ = false;
  bool provisional_ = false;  ///< The latest calibration is.
  bool is_solved_ = false;    ///< It is of the present pairs and region.
  int ease_ = 0;
  std::vector<Pose> avoid_;
  std::vector<Placement> planned_later_;
  std::optional<Pose> captured_ghost_;
};

}  // namespace ghostboard
