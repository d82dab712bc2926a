#include "core/guide/pose_attempt.h"

namespace ghostboard {

void PoseAttempt::WatchProgress(double step_s, const Misalignment& misalignment, bool in_place) {
  constexpr double kLeastProgress = 0.7;  // In tolerances.
  // A sum, as one motion is made at a time.
  const double sum = misalignment.relative.cwiseAbs().sum();
  stuck_s_ += step_s;
  if (!least_misalignment_ || (sum < *least_misalignment_ - kLeastProgress && !in_place)) {
    least_misalignment_ = sum;
    stuck_s_ = 0;
  }
}

}  // namespace ghostboard
