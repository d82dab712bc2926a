#include "core/guide/replanning.h"

namespace ghostboard {

SolveRequest Replanning::Ask(SolveRequest request, const std::shared_ptr<const Calibration>& latest,
                             bool may_hurry) {
  waiting_ = true;
  request.revision = ++revision_;
  request.avoid = avoid_;
  request.planned_later = planned_later_;
  request.ease = ease_;
  if (is_solved_ && !provisional_) request.solved = latest;
  if (may_hurry && !provisional_) request.earlier = latest;
  return request;
}

Replanning::Sequel Replanning::OnAnswer(const SolveAnswer& answer, bool pair_dropped) {
  waiting_ = false;
  is_solved_ = true;
  provisional_ = answer.provisional;
  planned_later_ = answer.plan ? answer.plan->later : std::vector<Placement>();
  const std::optional<Pose> ghost =
      provisional_ ? captured_ghost_ : std::exchange(captured_ghost_, std::nullopt);
  if (!answer.plan && !avoid_.empty()) {
    avoid_.clear();
    return Sequel::kPlanAfresh;
  }
  if (!ghost || !pair_dropped) return Sequel::kNone;
  Avoid(*ghost);
  return Sequel::kPlanWithoutLastPose;
}

void Replanning::OnRefined(bool pair_dropped) {
  provisional_ = false;
  if (const std::optional<Pose> ghost = std::exchange(captured_ghost_, std::nullopt);
      ghost && pair_dropped)
    Avoid(*ghost);
}

}  // namespace ghostboard
