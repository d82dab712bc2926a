#pragma once

#include "core/plan/depth_of_field.h"
#include "core/plan/plan_options.h"

namespace ghostboard {

/// What a pose is worth to one calibration.
class PlanningProblem {
 public:
  /// Throws InputError if the criterion has no volume to work on.
  PlanningProblem(const Calibration& calibration, const PlanOptions& options);

  /// From the pairs so far.
  [[nodiscard]] const Information& Known() const { return known_; }

  /// What asking for this pose is expected to add: its information, less what blur takes, times the
  /// chance that a hand which misses it still keeps the target in view.
  [[nodiscard]] Information Expected(const Pose& left_from_target) const;
  /// What a target that is in this pose, and has been detected, adds.
  [[nodiscard]] Information Actual(const Pose& left_from_target) const;

  /// The criterion, at a noise of one pixel.
  [[nodiscard]] double Value(const Information& information) const {
    return criterion_.Of(information);
  }
  /// The criterion once the pose is added to `others`. Infinite for a pose to keep away from.
  [[nodiscard]] double Cost(const Information& others, const Pose& left_from_target) const;

 private:
  [[nodiscard]] double Sharpness(const Pose& left_from_target) const;
  [[nodiscard]] double ChanceInView(const Pose& left_from_target) const;
  [[nodiscard]] bool IsAvoided(const Pose& left_from_target) const;

  StereoRig rig_;
  Target target_;
  std::vector<Pose> avoid_;
  double hand_error_;
  Information known_;
  WeightedTrace criterion_;
  ViewInformation view_;
  Stereo<DepthOfField> focus_;
  std::vector<Vector3d> outermost_;  ///< The corners of what the detector cannot do without.
};

}  // namespace ghostboard
