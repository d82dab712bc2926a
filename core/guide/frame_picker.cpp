#include "core/guide/frame_picker.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace ghostboard {
namespace {

/// After this long in place, the stillest frame is taken however it slips.
constexpr double kPatienceS = 1.3;
/// A frame that is not in place is kept in case the pose is never reached, if it gains this much.
constexpr double kLeastShare = 0.6;
/// Of the criterion, for a pair on the way.
constexpr double kLeastExtraGain = 0.03;

}  // namespace

bool FramePicker::Kept::YieldsTo(const Kept& other) const {
  // Waiting for another frame's shift takes time, so that one has to be clearly better.
  constexpr double kClearlyBetter = 1.25;
  const double margin = in_place && other.awaits_shift ? kClearlyBetter : 1;
  return std::tuple(harmless, in_place, margin * worth) <
         std::tuple(other.harmless, other.in_place, other.worth);
}

void FramePicker::FetchShift(std::optional<Kept>& kept, const Trail& trail) const {
  if (!kept || !kept->awaits_shift || time_s_ < kept->time_s + Trail::kReachS) return;
  kept->awaits_shift = false;
  kept->shift = trail.ShiftAt(kept->time_s);
  if (kept->shift) return;
  kept->harmless = false;
  kept->worth = 0;
  if (!kept->in_place) kept.reset();
}

bool FramePicker::IsOverdue() const { return in_place_s_ >= settle_s_ + kPatienceS; }

std::optional<Slot> FramePicker::Consider(double time_s, const std::optional<Offer>& offer,
                                          const Verdict& verdict, const Trail& trail) {
  const double step_s = time_s - std::exchange(time_s_, time_s);
  FetchShift(for_pose_, trail);
  FetchShift(on_the_way_, trail);
  if (!offer || (IsOverdue() && for_pose_)) return std::nullopt;
  if (offer->in_place && arrived_s_) in_place_s_ += step_s;
  if (offer->in_place && !arrived_s_) arrived_s_ = time_s;

  // A point's variance grows about as its blur does.
  constexpr double kLeastBlurPx = 0.1;
  constexpr double kHarmThatHalves = 4;
  const double quality =
      1 / std::max(verdict.blur_px, kLeastBlurPx) / (1 + verdict.harm / kHarmThatHalves);
  Kept frame{.time_s = time_s,
             .in_place = offer->in_place,
             .harmless = verdict.harm <= 1 && (!verdict.needs_shift || trail.IsUnbroken()),
             .worth = offer->share_of_gain * quality,
             .awaits_shift = verdict.needs_shift};
  if (offer->in_place || (frame.harmless && offer->share_of_gain >= kLeastShare)) {
    if (for_pose_ && !for_pose_->YieldsTo(frame)) return std::nullopt;
    for_pose_ = frame;
    return Slot::kForPose;
  }
  frame.worth = offer->extra_gain * quality;
  if (!frame.harmless || offer->extra_gain < kLeastExtraGain ||
      (on_the_way_ && !on_the_way_->YieldsTo(frame)))
    return std::nullopt;
  on_the_way_ = frame;
  return Slot::kOnTheWay;
}

double FramePicker::Hold() const {
  if (!arrived_s_ || !for_pose_) return 0;
  // A good frame is due even if the target has passed on. Otherwise only time in place counts.
  const bool good = IsNearlyDue();
  const double held_s = good ? time_s_ - *arrived_s_ : in_place_s_;
  double left_s = settle_s_ + (good ? 0 : kPatienceS) - held_s;
  if (for_pose_->awaits_shift)
    left_s = std::max(left_s, for_pose_->time_s + Trail::kReachS - time_s_);
  if (left_s <= 0 && !for_pose_->awaits_shift) return 1;
  constexpr double kNearlyFull = 0.99;
  return std::min(held_s / (held_s + left_s), kNearlyFull);
}

bool FramePicker::WantsStiller() const {
  return for_pose_ && !for_pose_->harmless && in_place_s_ > settle_s_ + kPatienceS / 2;
}

std::vector<Pick> FramePicker::Picks() const {
  // Frames closer in time than this show nearly the same.
  constexpr double kApartS = 0.7;
  const bool has_pose =
      for_pose_ && !for_pose_->awaits_shift && (for_pose_->harmless || IsOverdue());
  std::vector<Pick> picks;
  if (on_the_way_ && !on_the_way_->awaits_shift &&
      (!has_pose || for_pose_->time_s - on_the_way_->time_s > kApartS))
    picks.push_back({Slot::kOnTheWay, on_the_way_->shift});
  if (has_pose) picks.push_back({Slot::kForPose, for_pose_->shift});
  return picks;
}

}  // namespace ghostboard
