#pragma once

#include "core/plan/planning_problem.h"
#include "core/plan/pose_search.h"
#include "core/plan/travel.h"
#include "core/plan/view_corners.h"

namespace ghostboard {

/// Poses in the order in which they are to be taken. It lowers the sum of the criterion's
/// logarithm, the price of its time, and a penalty for each corner that it leaves untested. It is
/// improved one pose at a time, each against all the others.
class Route {
 public:
  /// The problem must outlive it.
  Route(const Calibration& calibration, const PlanOptions& options, const PlanningProblem& problem);

  [[nodiscard]] const std::vector<ScoredPose>& Poses() const { return poses_; }
  /// The corners that the pose at `index` is the first to reach.
  [[nodiscard]] std::vector<ViewCorner> CornersReachedBy(int index) const;

  /// Takes over an earlier pose, if it is still of use.
  void Adopt(Placement placement);
  /// Adds the pose that gains most. Returns whether there is any.
  bool Grow(SearchOptions search);
  /// Lets each pose in turn move, or give way to a better one from anywhere.
  void Exchange(const SearchOptions& search);
  void Reorder();

 private:
  void Insert(const ScoredPose& pose);
  /// Of one more pose.
  [[nodiscard]] PoseCost NextCost() const;
  std::optional<ScoredPose> Search(const PoseCost& cost, SearchOptions search);

  const PlanningProblem& problem_;
  PoseSpace space_;
  Travel travel_;
  double price_per_s_;
  std::vector<ViewCorner> corners_;
  Random random_;
  std::stop_token stop_;
  // These three have an item for each pose.
  std::vector<ScoredPose> poses_;
  std::vector<Vector6d> places_;
  std::vector<Eigen::MatrixXd> informations_;
};

}  // namespace ghostboard
