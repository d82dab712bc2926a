#pragma once

#include <deque>
#include <optional>
#include <string>

#include "core/guide/guide_state.h"
#include "core/sim/hand.h"

namespace ghostboard {

/// A model of a person. Its figures are assumed, not measured.
struct OperatorModel {
  /// Otherwise they read only the words of the cue, and do that one thing at their top speed.
  bool follows_ghost = false;
  double reaction_s = 0.3;  ///< From the screen to the hand.
  double inertia_s = 0.08;
  double top_speed = 0.09;  ///< On each axis, in widths of the view a second.
  double top_turn_deg_s = 13;
  double approach_s = 0.7;  ///< The time in which one who follows the ghost means to reach it.
  /// Of each new motion's size. A third of that leaks into other motions.
  double misjudgement = 0.2;
  Shake shake{};
};

/// Someone who has done it before.
inline constexpr OperatorModel kPractised{
    .follows_ghost = true, .reaction_s = 0.25, .top_speed = 0.3, .top_turn_deg_s = 35};

/// What an operator takes from the screen.
struct Glance {
  Glance() = default;
  explicit Glance(const GuideState& state);

  std::string words;
  CameraSet cameras;  ///< Those that the target is to be shown to.
  Standing standing = Standing::kBehindCameras;
  /// From the target's outline to the ghost's, in the left camera: the centre's move, and the turn.
  std::optional<Vector6d> to_ghost;
};

/// Holds the target and does what the screen says. They go by the room's own right, down and away,
/// and know where the specimen is, but share no geometry with the guide.
class VirtualOperator {
 public:
  VirtualOperator(const RigPreset& preset, const OperatorModel& model, const Pose& start,
                  std::uint64_t seed);

  /// Lets `seconds` pass with this on the screen.
  void Step(const Glance& glance, double seconds);

  /// Someone else moves the target: along and about their own axes, in widths of the view and in
  /// degrees. It stays near enough to the cameras' view to be brought back.
  void Push(const Vector6d& motion, Standing standing);

  [[nodiscard]] const Hand& Holding() const { return hand_; }

 private:
  /// In the room, as Hand takes it.
  [[nodiscard]] Vector6d WantedVelocity() const;
  /// The velocity that makes a motion in good time, as far as the top speeds allow.
  [[nodiscard]] Vector6d Towards(const Vector6d& motion) const;

  RigPreset preset_;
  OperatorModel model_;
  Random random_;
  Hand hand_;
  double view_mm_;
  Vector6d top_speeds_;
  Vector6d velocity_ = Vector6d::Zero();
  Vector6d misjudged_ = Vector6d::Zero();
  Glance followed_;
  double time_s_ = 0;
  std::deque<std::pair<double, Glance>> unnoticed_;
};

}  // namespace ghostboard
