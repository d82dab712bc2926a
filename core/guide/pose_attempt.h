#pragma once

#include <optional>

namespace ghostboard {

/// How the operator is getting on with one ghost, and whether it is time for another.
class PoseAttempt {
 public:
  /// Once the target has come no nearer for a while: the seconds left until an easier pose is due.
  /// Trembling in place is not coming nearer.
  std::optional<double> WatchProgress(double step_s, double misalignment, bool in_place);

  /// For time near the ghost without a usable view in both cameras.
  void AddUndetected(double step_s) { undetected_s_ += step_s; }
  /// For a capture near the ghost in which the target was not found.
  void AddFailedCapture() { ++failed_captures_; }
  [[nodiscard]] bool IsUndetectable() const { return undetected_s_ > 5 || failed_captures_ >= 2; }

 private:
  std::optional<double> least_misalignment_;
  double stuck_s_ = 0;
  double undetected_s_ = 0;
  int failed_captures_ = 0;
};

}  // namespace ghostboard
