#pragma once

#include "core/geometry/field_of_view.h"
#include "core/plan/reach.h"

namespace ghostboard {

/// Which cameras can detect the target in a pose: enough of it in the image, on a printed face, and
/// within a reach's limits of tilt, margin and pitch.
class Sightlines {
 public:
  Sightlines(const Rig& rig, const Target& target, const Reach& reach);
  /// For foretelling a pair: at any tilt at which detection is still likely.
  explicit Sightlines(const Calibration& calibration);

  [[nodiscard]] bool Sees(int side, const Pose& left_from_target) const;
  [[nodiscard]] CameraSet Seers(const Pose& left_from_target) const;
  /// Those that a pair in this pose would come from. A rig that has no camera to spare needs all.
  [[nodiscard]] CameraSet Takers(const Pose& left_from_target) const {
    return rig_.CameraCount() <= 2 ? rig_.All() : Seers(left_from_target);
  }

 private:
  Rig rig_;
  std::vector<FieldOfView> fields_;
  Target target_;
  Reach reach_;
  Vector3d centre_;
  std::vector<Vector3d> outline_;
  std::vector<Vector3d> corners_;
};

}  // namespace ghostboard
