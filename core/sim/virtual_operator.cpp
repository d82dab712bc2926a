#include "core/sim/virtual_operator.h"

#include <cmath>

#include "core/guide/alignment.h"

namespace ghostboard {

VirtualOperator::VirtualOperator(const RigPreset& preset, const OperatorModel& model,
                                 const Pose& start, std::uint64_t seed)
    : rig_(preset.rig),
      target_centre_(TargetCentre(preset.target)),
      model_(model),
      random_(seed),
      home_(HomePose(preset) * Pose{Matrix3d::Identity(), target_centre_}),
      view_mm_(home_.translation.z() * rig_.cameras[kLeft].size.width / rig_.cameras[kLeft].fx),
      held_(start * Pose{Matrix3d::Identity(), target_centre_}) {}

Vector6d VirtualOperator::Limited(Vector6d velocity) const {
  velocity.head<3>() /= std::max(1.0, velocity.head<3>().norm() / (model_.top_speed * view_mm_));
  velocity.tail<3>() /= std::max(1.0, velocity.tail<3>().norm() / Radians(model_.top_turn_deg_s));
  return velocity;
}

Vector6d VirtualOperator::WantedVelocity(const Cue& cue) const {
  Vector6d velocity = Vector6d::Zero();
  if (cue.kind == CueKind::kShowTarget || cue.kind == CueKind::kShowToBoth) {
    // Back towards the middle, facing the cameras.
    velocity << home_.translation - held_.translation,
        RotationVector(home_.rotation * held_.rotation.transpose());
    return Limited(velocity / (3 * model_.approach_s));
  }
  const std::optional<Motion> motion = MotionOf(cue.kind, model_.standing);
  if (!motion) return velocity;

  constexpr double kUnstatedDeg = 9;
  const double amount = cue.amount > 0 ? cue.amount : kUnstatedDeg;
  const double speed =
      motion->sign * (motion->IsRotation() ? Radians(amount) : amount) / model_.approach_s;
  const Matrix3d axes = OperatorAxes(rig_, held_.translation);
  const int first = motion->IsRotation() ? 3 : 0;
  for (int axis = first; axis < first + 3; ++axis) {
    const double share = axis == motion->axis ? 1 + misjudged_[axis] : misjudged_[axis] / 3;
    velocity.segment<3>(first) += share * speed * MotionAxis(axes, held_.rotation, axis);
  }
  return Limited(velocity);
}

void VirtualOperator::Step(const Cue& cue, double seconds) {
  unnoticed_.emplace_back(time_s_ + model_.reaction_s, cue);
  time_s_ += seconds;
  for (; !unnoticed_.empty() && unnoticed_.front().first < time_s_; unnoticed_.pop_front()) {
    const Cue& noticed = unnoticed_.front().second;
    if (noticed.kind != followed_.kind) {
      for (double& share : misjudged_)
        share = random_.Uniform(-model_.misjudgement, model_.misjudgement);
    }
    followed_ = noticed;
  }
  velocity_ +=
      (WantedVelocity(followed_) - velocity_) * (1 - std::exp(-seconds / model_.inertia_s));
  held_.translation += seconds * velocity_.head<3>();
  held_.rotation = RotationFromVector(seconds * velocity_.tail<3>()) * held_.rotation;

  constexpr double kTremorMemoryS = 0.3;
  const Vector6d tremor_before = tremor_;
  const double kept = std::exp(-seconds / kTremorMemoryS);
  for (int axis = 0; axis < kMotionAxes; ++axis) {
    const double rms = axis < 3 ? model_.tremor * view_mm_ : Radians(model_.tremor_deg);
    tremor_[axis] = kept * tremor_[axis] + random_.Normal(rms * std::sqrt(1 - kept * kept));
  }
  tremor_velocity_ = (tremor_ - tremor_before) / seconds;
}

void VirtualOperator::Push(const Vector6d& motion) {
  const Matrix3d axes = OperatorAxes(rig_, held_.translation);
  Vector6d change = Vector6d::Zero();
  for (int axis = 0; axis < kMotionAxes; ++axis) {
    change.segment<3>(axis < 3 ? 0 : 3) += SignFor(axis, model_.standing) * motion[axis] *
                                           (axis < 3 ? view_mm_ : Radians(1)) *
                                           MotionAxis(axes, held_.rotation, axis);
  }
  const Vector3d most(0.6 * view_mm_, 0.6 * view_mm_, 0.4 * home_.translation.norm());
  const Vector3d offset =
      home_.rotation.transpose() * (held_.translation + change.head<3>() - home_.translation);
  held_.translation = home_ * offset.cwiseMax(-most).cwiseMin(most);
  const Matrix3d turned = RotationFromVector(change.tail<3>()) * held_.rotation;
  if (AngleBetween(turned.col(2), home_.rotation.col(2)) < Radians(70)) held_.rotation = turned;
}

Pose VirtualOperator::TargetPose() const {
  const Pose shaken{RotationFromVector(tremor_.tail<3>()) * held_.rotation,
                    held_.translation + tremor_.head<3>()};
  return shaken * Pose{Matrix3d::Identity(), -target_centre_};
}

}  // namespace ghostboard
