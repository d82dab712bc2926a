#include "core/guide/pose_attempt.h"

namespace ghostboard {

std::optional<double> PoseAttempt::WatchProgress(double step_s, double misalignment,
                                                 bool in_place) {
  constexpr double kOfferAfterS = 12;
  constexpr double kGiveAfterS = 20;
  stuck_s_ += step_s;
  if (!least_misalignment_ || (misalignment < 0.8 * *least_misalignment_ && !in_place)) {
    least_misalignment_ = misalignment;
    stuck_s_ = 0;
  }
  return stuck_s_ < kOfferAfterS ? std::nullopt : std::optional(kGiveAfterS - stuck_s_);
}

}  // namespace ghostboard
