#pragma once

#include <span>
#include <vector>

#include "core/solve/calibration.h"

namespace ghostboard {

/// The time that it takes to carry the target from pose to pose, one motion after another, at a
/// novice's pace. Only the ratios matter to someone quicker.
class Travel {
 public:
  Travel(const Calibration& calibration, const Pose& start);

  /// A pose's coordinates, each in the seconds that it takes to change.
  [[nodiscard]] Vector6d PlaceOf(const Pose& left_from_target) const;

  struct Detour {
    int before = 0;  ///< The index in the route.
    double seconds = 0;
  };
  /// The quickest way to add a place to a route from the start.
  [[nodiscard]] Detour LeastDetour(std::span<const Vector6d> route, const Vector6d& place) const;
  /// The indices of the places, in the order that is quickest. Of more than 8, as they are.
  [[nodiscard]] std::vector<int> QuickestOrder(std::span<const Vector6d> places) const;

 private:
  [[nodiscard]] double Seconds(const Vector6d& from, const Vector6d& to) const;

  Vector3d centre_;
  Matrix3d room_from_left_;
  double mm_per_s_;
  double roll_period_s_;  ///< After which the target looks the same.
  Vector6d start_;
};

}  // namespace ghostboard
