#include "core/guide/stall_watch.h"

#include <algorithm>
#include <utility>

namespace ghostboard {

StallWatch::News StallWatch::Watch(double step_s, const std::optional<CuedMotion>& cued) {
  // For a target that was moving, one that has yet to start, and an operator who has yet to.
  constexpr double kStoppedS = 1.3;
  constexpr double kNotStartedS = 2;
  constexpr double kReadingS = 4;
  if (!cued || !mark_ || cued->motion != mark_->motion) {
    mark_ = cued;
    stalled_s_ = 0;
    under_way_ = false;
    return News::kNone;
  }
  stalled_s_ += step_s;
  const double headway = mark_->amount - cued->amount;
  if (headway > cued->least_headway) {
    if (!std::exchange(under_way_, true))
      start_s_ = (start_s_.value_or(stalled_s_) + stalled_s_) / 2;
    in_a_row_ = 0;
  }
  // Whoever has made other motions has read the screen.
  if (cued->set_aside && !start_s_) start_s_ = kNotStartedS / 2;
  // A target that goes the wrong way is not blocked either.
  if (headway > cued->least_headway || -headway > 2 * cued->least_headway || cued->set_aside) {
    mark_ = cued;
    stalled_s_ = 0;
  }
  const double patience_s = under_way_ || cued->overdue ? kStoppedS
                            : start_s_                  ? std::max(kNotStartedS, 2 * *start_s_)
                                                        : kReadingS;
  if (stalled_s_ < patience_s) return News::kNone;
  mark_.reset();
  wedged_ = ++in_a_row_ == kMostInARow;
  return in_a_row_ <= kMostInARow       ? News::kBlocked
         : in_a_row_ == kMostInARow + 1 ? News::kIdle
                                        : News::kStillIdle;
}

}  // namespace ghostboard
