#include "core/train/marking.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/geometry/common_view.h"

namespace ghostboard {
namespace {

/// The guide itself captures up to this far from a ghost, if the pose is as good.
constexpr double kMostMisalignment = 2.5;
constexpr int kMostBrokenHolds = 3;
/// A mean misalignment up to this costs no points.
constexpr double kExactMisalignment = 0.6;

// Of the 100 points, those that any pace earns and those for being quick.
constexpr double kPointsAtAnyPace = 65;
constexpr double kPointsForPace = 35;
constexpr double kMostPointsIfFailed = 40;

const char* AdviceOnSlowest(int axis) {
  if (IsRotationAxis(axis))
    return "Tilt took longest. Bring the edge that the cue names towards the cameras.";
  if (axis == motion_axis::kAway)
    return "Distance took longest. If the ghost looks larger than the target, move closer.";
  return "Position took longest. Follow the lines from the target's corners to the ghost's.";
}

/// 1 at `good` or below, falling to 0 at `bad`.
double Credit(double value, double good, double bad) {
  return std::clamp((bad - value) / (bad - good), 0.0, 1.0);
}

}  // namespace

double TrueErrorUm(const TrueRig& truth, const Calibration& calibration) {
  return truth.ShapeErrorUm(calibration.rig, calibration.volume);
}

void Examiner::Watch(const Snapshot& snapshot) {
  // A stall of the cameras is not the trainee's time.
  constexpr double kLongestStepS = 0.5;
  // A hold counts as broken only once the ring has filled this far.
  constexpr double kHoldBegun = 0.3;
  // For a capture while the target's pose is not known.
  constexpr double kUnknownMisalignment = 4 * kMostMisalignment;
  const std::lock_guard lock(mutex_);
  const GuideState& state = snapshot.guide;
  const double step_s =
      std::min(snapshot.time_s - std::exchange(last_time_s_, snapshot.time_s), kLongestStepS);
  if (state.pairs > 0 && !state.IsBusy() && !IsComplete()) {
    seconds_ += step_s;
    if (const std::optional<Motion> motion = MotionOf(state.cue.kind, state.standing))
      seconds_on_axis_[motion->axis] += step_s;
    if (!SeenBy(state.cameras, state.views)) seconds_lost_ += step_s;
  }
  if (last_.stage == Stage::kAlign && state.stage == Stage::kAlign && last_.hold > kHoldBegun &&
      state.hold == 0)
    ++broken_holds_;
  if (last_.stage != Stage::kStoring && state.stage == Stage::kStoring) {
    pending_misalignment_.reset();
    if (last_.stage == Stage::kAlign)
      pending_misalignment_ = last_.misalignment.value_or(kUnknownMisalignment);
  }
  if (state.pairs > last_.pairs && pending_misalignment_)
    misalignments_.push_back(*pending_misalignment_);
  last_ = state;
}

bool Examiner::IsComplete() const { return last_.pairs >= PlanOf(lesson_).pairs; }

double Examiner::Seconds() const {
  const std::lock_guard lock(mutex_);
  return seconds_;
}

bool Examiner::IsOver() const {
  const std::lock_guard lock(mutex_);
  return !last_.IsBusy() &&
         (IsComplete() || last_.stage == Stage::kDone || seconds_ > PlanOf(lesson_).LimitS());
}

Score Examiner::Mark(const TrueRig* truth, std::optional<double> guided_um) const {
  const std::lock_guard lock(mutex_);
  const LessonPlan& plan = PlanOf(lesson_);
  Score score;
  score.lesson = lesson_;
  score.real_cameras = truth == nullptr;
  score.seconds = seconds_;
  score.broken_holds = broken_holds_;
  if (!misalignments_.empty())
    score.misalignment =
        std::reduce(misalignments_.begin(), misalignments_.end()) / Count(misalignments_);
  score.passed = IsComplete() && score.misalignment.value_or(0) <= kMostMisalignment;
  double skill =
      Credit(score.misalignment.value_or(0), kExactMisalignment, 1.5 * kMostMisalignment);
  if (lesson_ == Lesson::kHoldStill) {
    skill *= Credit(broken_holds_, 0, 2 * kMostBrokenHolds);
    score.passed &= broken_holds_ <= kMostBrokenHolds;
  }
  if (IsCalibration(lesson_)) {
    score.passed &=
        last_.HasResult() && std::ranges::none_of(last_.calibration->findings, IsWarning);
    if (last_.HasResult()) {
      const Calibration& calibration = *last_.calibration;
      score.shape_error_um = calibration.shape_error_um;
      if (const double error_um = truth != nullptr ? TrueErrorUm(*truth, calibration) : 0;
          error_um > 0 && std::isfinite(error_um))
        score.true_error_um = error_um;
      if (lesson_ == Lesson::kUnguided && guided_um)
        skill = std::min(*guided_um / calibration.shape_error_um, 1.0);
    }
  }
  const double done = std::clamp((last_.pairs - 1.0) / (plan.pairs - 1), 0.0, 1.0);
  const double points =
      done * skill *
      (kPointsAtAnyPace + kPointsForPace * Credit(seconds_, plan.par_s, plan.LimitS()));
  score.points =
      static_cast<int>(std::lround(score.passed ? points : std::min(points, kMostPointsIfFailed)));
  score.advice = Advice(score);
  return score;
}

std::string Examiner::Advice(const Score& score) const {
  constexpr double kOftenLost = 0.25;  // Of the time.
  constexpr double kBarelyAligned = 0.9;
  if (score.misalignment.value_or(0) > kMostMisalignment)
    return "You captured far from the ghost. Wait for \"Hold still\", and let the ring take the "
           "pair.";
  if (IsCalibration(lesson_) && last_.HasResult()) {
    const std::vector<Finding>& findings = last_.calibration->findings;
    if (const auto warning = std::ranges::find_if(findings, IsWarning); warning != findings.end())
      return warning->message;
  }
  if (lesson_ == Lesson::kUnguided)
    return "What counts is strong tilt, the corners of the view, and near and far. The ghosts aim "
           "for all three at once.";
  if (broken_holds_ > 1)
    return "You moved while the ring was filling. Once it says \"Hold still\", stop correcting and "
           "wait.";
  if (seconds_lost_ > kOftenLost * seconds_)
    return "The cameras often lost the target. Keep all of it inside the pictures.";
  if (seconds_ > PlanOf(lesson_).par_s || !IsComplete()) {
    const auto slowest = std::ranges::max_element(seconds_on_axis_) - seconds_on_axis_.begin();
    return AdviceOnSlowest(static_cast<int>(slowest));
  }
  if (score.misalignment.value_or(0) > kBarelyAligned)
    return "You stopped as soon as it would do. Go a little further, to the middle of the ghost.";
  return "Quick and exact. At a real rig, brace your elbows to hold as still as this.";
}

}  // namespace ghostboard
