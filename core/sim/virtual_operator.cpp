#include "core/sim/virtual_operator.h"

#include <algorithm>
#include <cmath>

namespace ghostboard {
namespace {

/// What a phrase means to someone behind the cameras. The operator reads the words and not the
/// cue's kind, so that wrong words lead it astray as they would a person.
struct Phrase {
  std::string_view words;
  int axis = 0;
  double sign = 1;
};

constexpr auto kPhrases = std::to_array<Phrase>({{"Move right", motion_axis::kRight, 1},
                                                 {"Move left", motion_axis::kRight, -1},
                                                 {"Move down", motion_axis::kDown, 1},
                                                 {"Move up", motion_axis::kDown, -1},
                                                 {"Move away", motion_axis::kAway, 1},
                                                 {"Move closer", motion_axis::kAway, -1},
                                                 {"Tilt the top", motion_axis::kTilt, 1},
                                                 {"Tilt the bottom", motion_axis::kTilt, -1},
                                                 {"Turn the right", motion_axis::kTurn, 1},
                                                 {"Turn the left", motion_axis::kTurn, -1},
                                                 {"Rotate clockwise", motion_axis::kRoll, 1},
                                                 {"Rotate anticlockwise", motion_axis::kRoll, -1}});

/// Someone who faces the cameras has their own right and their own clockwise.
Vector6d InRoom(Vector6d motion, Standing standing) {
  if (standing == Standing::kFacingCameras) {
    for (const int axis : {motion_axis::kRight, motion_axis::kTurn, motion_axis::kRoll})
      motion[axis] = -motion[axis];
  }
  return motion;
}

}  // namespace

Glance::Glance(const GuideState& state)
    : words(state.Words()), cameras(state.cameras), standing(state.standing) {
  if (!state.ghost || !state.live) return;
  const Vector3d centre = TargetCentre(state.target);
  to_ghost.emplace() << *state.ghost * centre - *state.live * centre,
      RotationVector(state.ghost->rotation * state.live->rotation.transpose());
}

VirtualOperator::VirtualOperator(const RigPreset& preset, const OperatorModel& model,
                                 const Pose& start, std::uint64_t seed)
    : preset_(preset),
      model_(model),
      random_(seed),
      hand_(preset, model.shake, start, random_),
      view_mm_(hand_.LeftFromRoom().translation.z() * preset.rig.cameras[kLeft].size.width /
               preset.rig.cameras[kLeft].fx) {
  top_speeds_ << Vector3d::Constant(model.top_speed * view_mm_),
      Vector3d::Constant(Radians(model.top_turn_deg_s));
}

Vector6d VirtualOperator::Towards(const Vector6d& motion) const {
  return (motion / model_.approach_s).cwiseMin(top_speeds_).cwiseMax(-top_speeds_);
}

Vector6d VirtualOperator::WantedVelocity() const {
  const std::string& words = followed_.words;
  if (words.starts_with("Show ") || words.starts_with("Bring the whole target")) {
    const Pose& held = hand_.RoomFromHeld();
    const Pose& left_from_room = hand_.LeftFromRoom();
    const Matrix3d facing = RotationBetween(
        Vector3d::UnitZ(),
        left_from_room.rotation.transpose() *
            FacingDirection(preset_, left_from_room.translation, followed_.cameras));
    return Towards(
        (Vector6d() << -held.translation, RotationVector(facing * held.rotation.transpose()))
            .finished());
  }
  const auto* const phrase = std::ranges::find_if(
      kPhrases, [&](const Phrase& known) { return words.starts_with(known.words); });
  if (phrase == kPhrases.end()) return Vector6d::Zero();

  if (model_.follows_ghost && followed_.to_ghost) {
    const Matrix3d room_from_left = hand_.LeftFromRoom().rotation.transpose();
    Vector6d motion;
    motion << room_from_left * followed_.to_ghost->head<3>(),
        room_from_left * followed_.to_ghost->tail<3>();
    // What is smaller does not show on the screen.
    constexpr double kUnseenOfView = 0.02;
    constexpr double kUnseenRad = Radians(2);
    for (int axis = 0; axis < kMotionAxes; ++axis) {
      if (axis != phrase->axis &&
          std::abs(motion[axis]) < (IsRotationAxis(axis) ? kUnseenRad : kUnseenOfView * view_mm_))
        motion[axis] = 0;
    }
    return Towards(motion).cwiseProduct(Vector6d::Ones() + misjudged_);
  }
  Vector6d shares = Vector6d::Zero();
  const int first = IsRotationAxis(phrase->axis) ? motion_axis::kTilt : motion_axis::kRight;
  shares.segment<3>(first) = misjudged_.segment<3>(first) / 3;
  shares[phrase->axis] = 1 + misjudged_[phrase->axis];
  return InRoom(phrase->sign * shares.cwiseProduct(top_speeds_), followed_.standing);
}

void VirtualOperator::Step(const Glance& glance, double seconds) {
  unnoticed_.emplace_back(time_s_ + model_.reaction_s, glance);
  time_s_ += seconds;
  for (; !unnoticed_.empty() && unnoticed_.front().first < time_s_ - seconds / 2;
       unnoticed_.pop_front()) {
    const Glance& noticed = unnoticed_.front().second;
    if (noticed.words != followed_.words) {
      for (double& share : misjudged_)
        share = random_.Uniform(-model_.misjudgement, model_.misjudgement);
    }
    followed_ = noticed;
  }
  velocity_ += (WantedVelocity() - velocity_) * (1 - std::exp(-seconds / model_.inertia_s));
  hand_.Carry(velocity_, seconds);
}

void VirtualOperator::Push(const Vector6d& motion, Standing standing) {
  constexpr double kMostOfView = 0.6;
  constexpr double kMostOfDistance = 0.4;
  constexpr double kMostTiltRad = Radians(70);
  const Pose& held = hand_.RoomFromHeld();
  Vector6d change = InRoom(motion, standing);
  const Vector3d most(kMostOfView * view_mm_, kMostOfView * view_mm_,
                      kMostOfDistance * hand_.LeftFromRoom().translation.norm());
  change.head<3>() =
      (held.translation + view_mm_ * change.head<3>()).cwiseMax(-most).cwiseMin(most) -
      held.translation;
  // A plate is turned about its own edges.
  change.tail<3>() =
      Radians(1) * (RotationBetween(Vector3d::UnitZ(), held.rotation.col(2)) * change.tail<3>());
  if (AngleBetween(RotationFromVector(change.tail<3>()) * held.rotation.col(2), Vector3d::UnitZ()) >
      kMostTiltRad)
    change.tail<3>().setZero();
  hand_.Shove(change);
}

}  // namespace ghostboard
