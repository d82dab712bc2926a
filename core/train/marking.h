#pragma once

#include <mutex>
#include <optional>
#include <string>

#include "core/sim/true_rig.h"
#include "core/train/lesson.h"

namespace ghostboard {

struct Score {
  std::string trainee;
  std::string date;
  Lesson lesson = Lesson::kPosition;
  bool real_cameras = false;
  bool passed = false;
  int points = 0;  ///< Out of 100.
  double seconds = 0;
  /// The mean distance from the ghost at capture, in tolerances: 1 or less is aligned.
  std::optional<double> misalignment;
  int broken_holds = 0;
  /// Of a whole calibration: as it predicts it, and against a virtual rig's truth.
  std::optional<double> shape_error_um;
  std::optional<double> true_error_um;
  std::string advice;
};

/// A calibration's shape error over its own volume, against the truth.
double TrueErrorUm(const TrueRig& truth, const Calibration& calibration);

/// Watches a lesson's snapshots, from any thread, and marks it.
class Examiner {
 public:
  explicit Examiner(Lesson lesson) : lesson_(lesson) {}

  void Watch(const Snapshot& snapshot);

  /// Time counts on the source's clock, from the first pair.
  [[nodiscard]] double Seconds() const;
  [[nodiscard]] bool IsOver() const;

  /// All but the trainee and the date. `truth` is null at real cameras, and `guided_um` the shape
  /// error to set an unguided attempt against.
  [[nodiscard]] Score Mark(const TrueRig* truth, std::optional<double> guided_um) const;

 private:
  [[nodiscard]] bool IsComplete() const;
  [[nodiscard]] std::string Advice(const Score& score) const;

  const Lesson lesson_;
  mutable std::mutex mutex_;
  GuideState last_;
  double last_time_s_ = 0;
  double seconds_ = 0;
  std::array<double, kMotionAxes> seconds_on_axis_{};
  double seconds_lost_ = 0;  ///< With the target out of view.
  std::vector<double> misalignments_;
  std::optional<double> pending_misalignment_;  ///< Of a capture that has not been stored yet.
  int broken_holds_ = 0;
};

}  // namespace ghostboard
