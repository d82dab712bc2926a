#include "core/guide/prompter.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace ghostboard {
namespace {

// Distances here are in tolerances.
/// A pose this near the ghost is as good as the ghost if it gives that share of its gain.
constexpr double kNearGhost = 2.5;
constexpr double kMostOfGain = 0.9;
/// Once in place, that share may fall by this much.
constexpr double kGainSlack = 0.04;
/// A motion with no more than this left counts as made.
constexpr double kDone = 0.6;
/// A smaller motion is not worth asking for.
constexpr double kOnGhost = 0.3;
/// From a frame to a hand that has stopped: the screen's delay, a reaction and the arm's inertia.
constexpr double kReactionS = 0.4;

/// In tolerances a second.
constexpr double kGoodPace = 1;

constexpr std::array<int, kMotionAxes> kEveryAxis = {0, 1, 2, 3, 4, 5};

std::vector<Cue> MovesOf(const Misalignment& misalignment, Standing standing) {
  std::array axes = kEveryAxis;
  std::ranges::sort(axes, {}, [&](int axis) { return -std::abs(misalignment.relative[axis]); });
  std::vector<Cue> moves;
  for (const int axis : axes) {
    const double amount = misalignment.amount[axis];
    if (std::abs(misalignment.relative[axis]) > kDone)
      moves.push_back(MotionCue({axis, std::copysign(1.0, amount)}, std::abs(amount), standing));
  }
  return moves;
}

}  // namespace

void Prompter::BeginPose() {
  Prompter fresh;
  fresh.all_at_once_ = all_at_once_;
  fresh.came_by_ = came_by_;
  if (retreat_ && !retreat_->since_s) fresh.retreat_ = retreat_;
  fresh.blocked_s_ = blocked_s_;
  for (int axis = 0; axis < kMotionAxes; ++axis) fresh.axes_[axis].failed_s = blocked_s_[axis];
  *this = std::move(fresh);
}

void Prompter::OnBlocked() {
  const int axis = std::exchange(cued_, std::nullopt)->motion.axis;
  axes_[axis].failed_s = blocked_s_[axis] = seen_s_;
  // Someone who follows the ghost goes their own way.
  if (const std::optional<Motion> way = std::exchange(came_by_, std::nullopt); way && !all_at_once_)
    retreat_ = Retreat{{way->axis, -way->sign}};
}

bool Prompter::IsRetreating(const Misalignment& misalignment, double time_s) {
  // A hand goes on for as far again before it stops.
  constexpr double kClear = 0.4;
  constexpr double kLongestS = 0.8;
  if (!retreat_) return false;
  const double left = retreat_->motion.sign * misalignment.relative[retreat_->motion.axis];
  if (!retreat_->since_s)
    *retreat_ = {.motion = retreat_->motion, .since_s = time_s, .start = left};
  if (retreat_->start - left > kClear || time_s - *retreat_->since_s > kLongestS) retreat_.reset();
  return retreat_.has_value();
}

/// Of the axes that are off, the worst whose motion leads to a clear place. A roll comes last, as
/// the other turns may change it.
int Prompter::NextAxis(const Plan& plan, const Vector6d& off, const Pose& live,
                       const Vector3d& centre) const {
  const auto hindrance = [&](int axis, const Pose& from) {
    return plan.bench ? plan.bench->OnTheWay(last_->Mended(axis, from, centre)) : Hindrance::kNone;
  };
  const int next = std::ranges::min(kEveryAxis, {}, [&](int axis) {
    const double size = std::abs(off[axis]);
    if (size <= 1) return std::tuple(true, std::optional<double>(), false, false, false, -size);
    const Hindrance met = hindrance(axis, live);
    return std::tuple(false, axes_[axis].failed_s, met == Hindrance::kSolid,
                      met == Hindrance::kUnseen, axis == motion_axis::kRoll, -size);
  });
  if (hindrance(next, live) != Hindrance::kSolid) return next;
  // A motion too small to ask for by itself may make room for that one.
  const auto* const helper = std::ranges::find_if(kEveryAxis, [&](int axis) {
    return axis != next && !axes_[axis].failed_s && std::abs(off[axis]) > kOnGhost &&
           hindrance(next, last_->Mended(axis, live, centre)) != Hindrance::kSolid;
  });
  return helper != kEveryAxis.end() ? *helper : next;
}

void Prompter::WatchAxes(const Vector6d& off, const Vector6d& pace, double time_s) {
  constexpr double kUnaskedAfterS = 1.5;
  for (int index = 0; index < kMotionAxes; ++index) {
    Axis& axis = axes_[index];
    if (!axis.active_s || pace[index] > kGoodPace / 2 || std::abs(off[index]) <= kDone)
      axis.active_s = time_s;
    if (pace[index] > kGoodPace / 2) axis.overdue = false;
    const bool unasked = !axis.cued_s || time_s - *axis.cued_s > kUnaskedAfterS;
    const double other_kind =
        IsRotationAxis(index) ? pace.head<3>().maxCoeff() : pace.tail<3>().maxCoeff();
    all_at_once_ |=
        unasked && index != motion_axis::kRoll && pace[index] > kGoodPace && other_kind > kGoodPace;
  }
}

std::optional<int> Prompter::NeglectedAxis(const Vector6d& off, double time_s) const {
  constexpr double kNeglectedAfterS = 0.8;
  // A roll is left out: while the other turns go on, they may undo it as fast as it is made.
  for (int index = 0; index < kMotionAxes && all_at_once_; ++index) {
    if (index == motion_axis::kRoll) continue;
    const Axis& axis = axes_[index];
    if (std::abs(off[index]) > kDone && time_s - *axis.active_s > kNeglectedAfterS &&
        !axis.attended)
      return index;
  }
  return std::nullopt;
}

/// Within its tolerance the ghost gives way, so that nobody scrapes along a grip for nothing.
std::optional<int> Prompter::AttendTo(int axis, const Vector6d& off, const Plan& plan,
                                      const GuideState& state) {
  axes_[axis].attended = true;
  if (std::abs(off[axis]) > 1) {
    axes_[axis].overdue = true;
    return axis;
  }
  Misalignment back = *last_;
  back.amount = -back.amount;
  const Pose moved = back.Mended(axis, *state.ghost, TargetCentre(state.target));
  if (!state.verdict.SpoilsImage() && (!plan.bench || plan.bench->visibility.Expects(moved)))
    given_way_ = moved;
  return std::nullopt;
}

bool Prompter::NearGhost() const { return last_ && last_->Worst() <= kNearGhost; }

Vector6d Prompter::Pace(const Misalignment& misalignment, double time_s) {
  constexpr double kSpanS = 0.25;
  if (recent_.empty() || time_s > recent_.back().first)
    recent_.emplace_back(time_s, misalignment.relative);
  while (recent_.size() > 1 && time_s - recent_[1].first >= kSpanS) recent_.pop_front();
  const auto& [then_s, then] = recent_.front();
  if (time_s - then_s < kSpanS || time_s - then_s > 3 * kSpanS) return Vector6d::Zero();
  return (then - misalignment.relative).cwiseProduct(misalignment.relative.cwiseSign()) /
         (time_s - then_s);
}

Vector6d Prompter::Foreseen(const Misalignment& misalignment, const Vector6d& pace,
                            double time_s) const {
  Vector6d off = misalignment.relative;
  for (int axis = 0; axis < kMotionAxes; ++axis) {
    if (!axes_[axis].cued_s) continue;
    const double coast =
        std::max(pace[axis], 0.0) * std::max(kReactionS - (time_s - *axes_[axis].cued_s), 0.0);
    off[axis] = std::copysign(std::max(std::abs(off[axis]) - coast, 0.0), off[axis]);
  }
  return off;
}

/// The way back is the way that it came.
Cue Prompter::CueWhenLost(double time_s, Standing standing) {
  constexpr double kFlickerS = 0.25;
  constexpr double kBackS = 1.5;
  const double lost_s = time_s - seen_s_;
  if (!last_motion_ || lost_s > kBackS) return {CueKind::kShowTarget, 0};
  backing_out_ = lost_s >= kFlickerS;
  if (backing_out_) axes_[last_motion_->axis].failed_s = seen_s_;
  return MotionCue({last_motion_->axis, (backing_out_ ? -1 : 1) * last_motion_->sign}, 0, standing);
}

CuedMotion Prompter::MotionToCue(int axis, const Misalignment& misalignment,
                                 const Vector6d& pace) const {
  constexpr double kShakeMm = 0.8;
  const double amount = misalignment.amount[axis];
  return {.motion = {.axis = axis, .sign = amount > 0 ? 1.0 : -1.0},
          .amount = std::abs(amount),
          .least_headway = std::max(kOnGhost * misalignment.tolerance[axis],
                                    IsRotationAxis(axis) ? 0 : kShakeMm),
          .set_aside = (!all_at_once_ || axis == motion_axis::kRoll) &&
                       pace[axis] < kGoodPace / 2 && pace.maxCoeff() > kGoodPace,
          .overdue = axes_[axis].overdue};
}

void Prompter::ToGhost(const GuideOptions& options, const Plan& plan,
                       const std::optional<LiveFit>& live, bool usable, double time_s,
                       GuideState& state) {
  const bool was_in_place = std::exchange(in_place_, false);
  const std::optional<CuedMotion> cued = std::exchange(cued_, std::nullopt);
  share_of_gain_ = 0;
  backing_out_ = false;
  state.ghost = given_way_.value_or(plan.left_from_target);
  if (!live) {
    state.cue = CueWhenLost(time_s, state.standing);
    return;
  }
  state.live = live->left_from_target;
  state.ghost = NearestEquivalent(state.target, *state.ghost, *state.live);
  const Misalignment& misalignment = last_.emplace(Misalign(
      state.calibration->corrected, state.target, *state.live, *state.ghost,
      options.orientations[kLeft], options.Adapts() ? Tolerance::kLoose : Tolerance::kClose));
  seen_s_ = time_s;
  state.moves = MovesOf(misalignment, state.standing);
  state.misalignment = misalignment.Worst();
  state.distance = misalignment.relative.norm();
  const Vector6d pace = options.Adapts() ? Pace(misalignment, time_s) : Vector6d::Zero();
  const Vector6d off = Foreseen(misalignment, pace, time_s);
  WatchAxes(off, pace, time_s);
  const double worst = off.cwiseAbs().maxCoeff();

  // A motion that is going well is let run to its end, which takes no longer than stopping it.
  const double left = cued ? cued->motion.sign * off[cued->motion.axis] : 0;
  const bool running = cued && pace[cued->motion.axis] > kGoodPace && left > kOnGhost;
  if (running) {
    came_by_ = cued->motion;
    blocked_s_ = {};
  }
  if (usable && NearGhost() && plan.share_of_gain) share_of_gain_ = plan.share_of_gain(*state.live);
  in_place_ = usable && ((worst <= (was_in_place ? kStillInPlace : 1) && !running) ||
                         share_of_gain_ >= kMostOfGain - (was_in_place ? kGainSlack : 0));
  if (in_place_) return;
  if (worst < kOnGhost) {
    state.cue = {state.verdict.SpoilsImage() ? CueOfFlaw(state.verdict.flaw) : CueKind::kShowWhole};
    return;
  }
  if (IsRetreating(misalignment, time_s)) {
    state.cue = MotionCue(retreat_->motion, 0, state.standing);
    return;
  }
  // The cue stays with a motion until that is done, so it does not flicker between equal errors.
  const bool stays = running || left > kDone;
  const std::optional<int> neglected = running ? NeglectedAxis(off, time_s) : std::nullopt;
  const std::optional<int> recalled =
      neglected ? AttendTo(*neglected, off, plan, state) : std::nullopt;
  const int axis = recalled ? *recalled
                   : stays  ? cued->motion.axis
                            : NextAxis(plan, off, *state.live, TargetCentre(state.target));
  cued_ = MotionToCue(axis, misalignment, pace);
  last_motion_ = cued_->motion;
  axes_[axis].cued_s = time_s;
  state.cue = MotionCue(cued_->motion, cued_->amount, state.standing);
}

}  // namespace ghostboard
