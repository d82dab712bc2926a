#pragma once

#include <optional>

#include "core/guide/alignment.h"

namespace ghostboard {

/// How the operator is getting on with one ghost, and whether it is time for another.
class PoseAttempt {
 public:
  /// Trembling in place is not coming nearer.
  void WatchProgress(double step_s, const Misalignment& misalignment, bool in_place);
  /// For how long the target has come no nearer.
  [[nodiscard]] double StuckS() const { return stuck_s_; }

  /// For time near the ghost without a usable view in its cameras, and what counts as such.
  void AddInVain(double seconds) { in_vain_s_ += seconds; }
  [[nodiscard]] double InVainS() const { return in_vain_s_; }

 private:
  std::optional<double> least_misalignment_;
  double stuck_s_ = 0;
  double in_vain_s_ = 0;
};

}  // namespace ghostboard
