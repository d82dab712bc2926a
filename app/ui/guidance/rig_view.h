#pragma once

#include "app/ui/widgets/widgets.h"
#include "core/guide/guide_state.h"

namespace ghostboard {

/// The rig from above the operator's head: the frusta, the measurement volume, the captured poses,
/// the live target and the ghost.
class RigView {
 public:
  void Draw(const Theme& theme, const Box& box, const GuideState& state, Orientation left);

 private:
  /// Works out the frusta and the volume, once for each calibration.
  void Study(const Calibration& calibration, Orientation left);

  std::shared_ptr<const Calibration> studied_;
  Matrix3d room_from_left_;
  PerCamera<std::array<Vector3d, 4>> far_corners_;
  std::array<std::array<Vector3d, 4>, 2> volume_;  ///< Its near and far faces.
};

}  // namespace ghostboard
