#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "core/target/target.h"

namespace ghostboard {

/// Where the target can go, as far as is known: everywhere, but for what lies beyond some walls.
/// All is in the left camera.
class FreeSpace {
 public:
  /// `room` has the columns right, down and away. `view_mm` is the width of the view.
  FreeSpace(const Target& target, Matrix3d room, double view_mm);

  /// The target has been there. Add these first.
  void AddVisit(const Pose& left_from_target);
  /// The target stopped following a motion: a velocity of its centre, and then an angular velocity.
  ///
  /// What it met is taken for a wall across one of the room's axes, at the target's leading point.
  /// The wall reaches as far as the nearest place beyond it where the target has been, so one that
  /// was no wall goes away. One at the side may be passed in front of, well short of where it was
  /// met.
  void AddContact(const Pose& left_from_target, const Vector6d& motion);
  /// The walls so far can no longer be passed round, but for any that would shut this pose out.
  void CloseWalls(const Pose& left_from_target);
  /// Nothing may go further than `point` in the direction `outward`.
  void AddLimit(const Vector3d& point, const Vector3d& outward);
  enum class Front { kClosed, kOpen };
  /// Nor further than the visits so far: in any direction, or in any but towards the cameras.
  void EncloseVisits(Front front);

  /// With room to spare: `misses` times what a hand misses a place by.
  [[nodiscard]] bool Holds(const Pose& left_from_target, double misses) const;
  /// Whether the straight way there from the last visit is clear.
  [[nodiscard]] bool IsOpenTo(const Pose& left_from_target) const;

 private:
  struct Wall {
    Vector3d point;
    Vector3d outward;
    double radius_mm = std::numeric_limits<double>::infinity();
    /// Along the room's third axis. A target whose centre is nearer passes in front.
    double front_mm = -std::numeric_limits<double>::infinity();

    [[nodiscard]] double Beyond(const Vector3d& place) const { return outward.dot(place - point); }
    [[nodiscard]] double Aside(const Vector3d& place) const {
      return outward.cross(place - point).norm();
    }
  };

  [[nodiscard]] Wall WallAhead(const Pose& left_from_target, const Vector3d& outward) const;

  Vector3d centre_;
  std::vector<Vector3d> plate_;  ///< Its outline and its centre.
  Matrix3d room_;
  double view_mm_;
  double spare_mm_;
  std::vector<Vector3d> visited_;
  std::optional<Pose> last_visit_;
  std::vector<Wall> walls_;
};

}  // namespace ghostboard
