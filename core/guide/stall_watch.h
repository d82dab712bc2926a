#pragma once

#include <optional>
#include <utility>

#include "core/guide/prompter.h"

namespace ghostboard {

/// Tells when a target has stopped following its cue because it has met something.
class StallWatch {
 public:
  enum class News {
    kNone,
    kBlocked,
    /// It does not follow in any direction, so the last kMostInARow were no obstacles: the operator
    /// has only stopped.
    kIdle,
    kStillIdle,  ///< Comes again and again after that, until the target moves.
  };
  static constexpr int kMostInARow = 2;

  /// `cued` is empty while no motion is asked for.
  News Watch(double step_s, const std::optional<CuedMotion>& cued);
  /// Whether the target has been following the present cue.
  [[nodiscard]] bool IsUnderWay() const { return under_way_; }
  /// A motion that was begun has stopped, though not yet for long enough to be sure.
  [[nodiscard]] bool IsStalling() const {
    constexpr double kStallingS = 1;
    return mark_ && (under_way_ || mark_->overdue) && in_a_row_ == 0 && stalled_s_ > kStallingS;
  }
  /// Whether it has just been blocked again without having moved. It tells of that once.
  bool TakeWedged() { return std::exchange(wedged_, false); }

 private:
  std::optional<CuedMotion> mark_;  ///< As it was when the target last made headway.
  double stalled_s_ = 0;
  bool under_way_ = false;         ///< With this motion.
  std::optional<double> start_s_;  ///< How long the operator usually takes to start a motion.
  int in_a_row_ = 0;
  bool wedged_ = false;
};

}  // namespace ghostboard
