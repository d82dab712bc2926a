#pragma once

#include <memory>

#include "core/plan/pair_information.h"
#include "core/plan/plan_options.h"

namespace ghostboard {

/// What a pose is worth to one calibration. Informations are over PairInformation's parameters.
class PlanningProblem {
 public:
  /// The calibration must be assessed.
  PlanningProblem(const Calibration& calibration, const PlanOptions& options);

  /// From the pairs so far.
  [[nodiscard]] const Eigen::MatrixXd& Known() const { return known_; }
  /// The root of what asking for this pose is expected to add: its information, times the chance
  /// that a hand which misses it still keeps the target in view.
  [[nodiscard]] Eigen::MatrixXd Expected(const Pose& left_from_target) const;
  /// The root of what a target that is in this pose, and has been detected, adds.
  [[nodiscard]] Eigen::MatrixXd Actual(const Pose& left_from_target) const {
    return pair_.RootAt(left_from_target, Takers(left_from_target));
  }

  [[nodiscard]] WeightedTrace CriterionAt(const Eigen::MatrixXd& information) const;
  /// The share of the criterion that is left once the pose is added. Infinite for a pose to keep
  /// away from.
  [[nodiscard]] double Cost(const WeightedTrace& without, const Pose& left_from_target) const;
  [[nodiscard]] bool IsRuledOut(const Pose& left_from_target) const;

 private:
  [[nodiscard]] CameraSet Takers(const Pose& left_from_target) const;
  [[nodiscard]] double ChanceInView(const Pose& left_from_target, CameraSet cameras) const;

  std::shared_ptr<const FullModel> model_;
  Target target_;
  std::vector<Pose> avoid_;
  std::shared_ptr<const KnownBench> bench_;
  double hand_error_;
  Sightlines sightlines_;
  PairInformation pair_;
  Eigen::MatrixXd known_;
  Eigen::MatrixXd weight_;
  Eigen::MatrixXd definite_weight_;  ///< Without the ordinary model's part.
  std::vector<Vector3d> outermost_;  ///< The corners of what the detector cannot do without.
};

}  // namespace ghostboard
