#pragma once

#include <deque>

#include "core/base/random.h"
#include "core/guide/cue.h"
#include "core/sim/rig_presets.h"

namespace ghostboard {

/// A model of a person. Lengths are shares of the width of the view, as someone working at a small
/// rig braces their hands.
struct OperatorModel {
  double reaction_s = 0.25;  ///< From a cue on the screen to the hand.
  double approach_s = 0.5;   ///< The hand moves at the cued amount over this time.
  double inertia_s = 0.08;
  double top_speed = 0.5;  ///< A second.
  double top_turn_deg_s = 45;
  double misjudgement =
      0.2;                 ///< Of each new motion's size; a third of that leaks into other motions.
  double tremor = 0.0004;  ///< RMS.
  double tremor_deg = 0.06;
  Standing standing = Standing::kBehindCameras;
};

/// Holds the target and does what the cue says. It knows where the cameras stand, as anyone in the
/// room does, but never sees the ghost's pose.
class VirtualOperator {
 public:
  VirtualOperator(const RigPreset& preset, const OperatorModel& model, const Pose& start,
                  std::uint64_t seed);

  /// Lets `seconds` pass with the cue on the screen.
  void Step(const Cue& cue, double seconds);

  /// The true left_from_target, tremor included.
  [[nodiscard]] Pose TargetPose() const;

  /// Over the last step, tremor included, as HeldTarget::velocity. A push takes no time, and does
  /// not count.
  [[nodiscard]] Vector6d Velocity() const { return velocity_ + tremor_velocity_; }

  /// Someone else moves the target: along and about their own axes, in widths of the view and in
  /// degrees. It stays near enough to the cameras' view to be brought back.
  void Push(const Vector6d& motion);

  void SetStanding(Standing standing) { model_.standing = standing; }

 private:
  /// Velocities are a translation in mm/s and a rotation vector in rad/s, in the left camera.
  [[nodiscard]] Vector6d WantedVelocity(const Cue& cue) const;
  [[nodiscard]] Vector6d Limited(Vector6d velocity) const;

  StereoRig rig_;
  Vector3d target_centre_;
  OperatorModel model_;
  Random random_;
  Pose home_;  ///< Poses here are of the target's centre.
  double view_mm_;
  Pose held_;
  Vector6d velocity_ = Vector6d::Zero();
  Vector6d tremor_ = Vector6d::Zero();
  Vector6d tremor_velocity_ = Vector6d::Zero();
  Vector6d misjudged_ = Vector6d::Zero();
  Cue followed_{CueKind::kNone, 0};
  double time_s_ = 0;
  std::deque<std::pair<double, Cue>> unnoticed_;
};

}  // namespace ghostboard
