#pragma once

#include <vector>

#include "core/base/random.h"
#include "core/sim/true_rig.h"

namespace ghostboard {

/// How a hand shakes, whatever the size of the view. These sizes are assumed, not measured.
struct Shake {
  double tremor_mm = 0.1;  ///< RMS on each axis, at 7 to 12 Hz.
  double wander_mm = 0.4;  ///< Likewise, with a memory of `wander_s`.
  double wander_s = 1.5;
  double deg_per_mm = 0.5;
};

/// Carries the target about the room: shaking, and not through solids. Motions are along and then
/// about the room's axes, in mm and radians, and turns are about the target's centre.
class Hand {
 public:
  Hand(const RigPreset& preset, const Shake& shake, const Pose& left_from_target, Random& random);

  /// Lets time pass at a velocity. Along a solid it slides.
  void Carry(const Vector6d& velocity, double seconds);
  /// Takes no time.
  void Shove(const Vector6d& motion) { Move(motion); }

  /// The true left_from_target a moment from now, shake included.
  [[nodiscard]] Pose TargetPose(double ahead_s = 0) const;
  /// That pose and its velocity, without flex.
  [[nodiscard]] HeldTarget Held(double ahead_s = 0) const;
  /// Without the shake. The frame is the target's, moved to its centre.
  [[nodiscard]] const Pose& RoomFromHeld() const { return held_; }
  [[nodiscard]] const Pose& LeftFromRoom() const { return left_from_room_; }
  [[nodiscard]] bool IsInSolid() const { return Collides(held_); }
  /// For how long, in all, it has pushed against a solid.
  [[nodiscard]] double BlockedS() const { return blocked_s_; }

 private:
  /// One sinusoid on each axis.
  struct Wave {
    double amplitude_mm = 0;
    Vector6d rad_per_s;
    Vector6d phase;
  };

  /// Returns as much of the motion as there was room for.
  Vector6d Move(const Vector6d& motion);
  [[nodiscard]] bool Collides(const Pose& held) const;

  Pose left_from_room_;
  Vector3d centre_;
  std::vector<Vector3d> plate_;  ///< Points all over it, from the centre.
  std::vector<Eigen::AlignedBox3d> solids_;
  std::vector<Wave> waves_;
  double rad_per_mm_;
  Pose held_;
  Vector6d velocity_ = Vector6d::Zero();
  double time_s_ = 0;
  double blocked_s_ = 0;
};

}  // namespace ghostboard
