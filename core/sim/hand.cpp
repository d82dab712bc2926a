#include "core/sim/hand.h"

#include <algorithm>
#include <cmath>

#include "core/target/pattern.h"

namespace ghostboard {
namespace {

Pose Moved(const Pose& held, const Vector6d& motion) {
  return {RotationFromVector(motion.tail<3>()) * held.rotation,
          held.translation + motion.head<3>()};
}

}  // namespace

Hand::Hand(const RigPreset& preset, const Shake& shake, const Pose& left_from_target,
           Random& random)
    : left_from_room_(RoomPose(preset)),
      centre_(TargetCentre(preset.target)),
      solids_(preset.surroundings.solids),
      rad_per_mm_(Radians(shake.deg_per_mm)),
      held_(left_from_room_.Inverse() * left_from_target * Pose{Matrix3d::Identity(), centre_}) {
  constexpr int kSteps = 12;
  const Eigen::AlignedBox2d plate = Pattern(preset.target).Plate();
  for (int row = 0; row <= kSteps; ++row) {
    for (int column = 0; column <= kSteps; ++column) {
      const Vector2d at = plate.min() + plate.sizes().cwiseProduct(Vector2d(column, row) / kSteps);
      plate_.emplace_back(Vector3d(at.x(), at.y(), 0) - centre_);
    }
  }
  // Equal waves at frequencies drawn from a spectrum. That of a memory which fades exponentially
  // is a Cauchy distribution; its last twentieth is left to the tremor.
  constexpr int kWaves = 12;
  constexpr double kWanderShare = 0.95;
  constexpr Interval kTremorHz{.min = 7, .max = 12};
  for (int i = 0; i < 2 * kWaves; ++i) {
    const bool tremor = i < kWaves;
    Wave& wave = waves_.emplace_back();
    wave.amplitude_mm = (tremor ? shake.tremor_mm : shake.wander_mm) * std::sqrt(2.0 / kWaves);
    for (int axis = 0; axis < 6; ++axis) {
      const double share = (i % kWaves + random.Uniform(0, 1)) / kWaves;
      wave.rad_per_s[axis] = tremor ? 2 * kPi * kTremorHz.At(share)
                                    : std::tan(kWanderShare * share * kPi / 2) / shake.wander_s;
      wave.phase[axis] = random.Uniform(0, 2 * kPi);
    }
  }
}

bool Hand::Collides(const Pose& held) const {
  return std::ranges::any_of(solids_, [&](const Eigen::AlignedBox3d& solid) {
    return std::ranges::any_of(plate_,
                               [&](const Vector3d& point) { return solid.contains(held * point); });
  });
}

Vector6d Hand::Move(const Vector6d& motion) {
  Vector6d made = motion;
  // A target that starts inside a solid may leave it.
  if (Collides(Moved(held_, motion)) && !Collides(held_)) {
    made.setZero();
    for (int axis = 0; axis < 6; ++axis) {
      made[axis] = motion[axis];
      if (Collides(Moved(held_, made))) made[axis] = 0;
    }
  }
  held_ = Moved(held_, made);
  return made;
}

void Hand::Carry(const Vector6d& velocity, double seconds) {
  const Vector6d wanted = seconds * velocity;
  const Vector6d made = Move(wanted);
  // In the plate's own travel, so that what is left of a finished motion does not count.
  const auto travel_mm = [&](const Vector6d& motion) {
    return motion.head<3>().norm() + plate_[0].norm() * motion.tail<3>().norm();
  };
  constexpr double kLeastPushPerS = 0.01;
  if (travel_mm(wanted - made) > kLeastPushPerS * plate_[0].norm() * seconds) blocked_s_ += seconds;
  velocity_ = made / seconds;
  time_s_ += seconds;
}

Pose Hand::TargetPose(double ahead_s) const {
  Vector6d shake = Vector6d::Zero();
  for (const Wave& wave : waves_) {
    shake.array() +=
        wave.amplitude_mm * (wave.rad_per_s * (time_s_ + ahead_s) + wave.phase).array().sin();
  }
  shake.tail<3>() *= rad_per_mm_;
  return left_from_room_ * Moved(held_, shake + ahead_s * velocity_) *
         Pose{Matrix3d::Identity(), -centre_};
}

HeldTarget Hand::Held(double ahead_s) const {
  constexpr double kStepS = 0.004;
  const Pose before = TargetPose(ahead_s - kStepS / 2);
  const Pose after = TargetPose(ahead_s + kStepS / 2);
  HeldTarget held{.left_from_target = TargetPose(ahead_s)};
  held.velocity << after * centre_ - before * centre_,
      RotationVector(after.rotation * before.rotation.transpose());
  held.velocity /= kStepS;
  return held;
}

}  // namespace ghostboard
