#pragma once

#include <vector>

#include "core/plan/sightlines.h"

namespace ghostboard {

/// A corner of two cameras' common view in the middle of the volume. A lens model is least sure
/// there, and only points near it can show that the model is wrong.
class ViewCorner {
 public:
  ViewCorner(const Calibration& calibration, CameraPair cameras, const Vector3d& point_in_left);

  /// How far the nearest point of any pair is from the corner, in the camera where it is farther.
  /// It is near enough at 1: an eighth of the image's diagonal, and the blank square that a board
  /// needs.
  [[nodiscard]] double Gap() const { return gap_; }
  /// The same for a pair in that pose.
  [[nodiscard]] double GapFrom(const Pose& left_from_target) const;

 private:
  Rig rig_;
  CameraPair cameras_;
  Sightlines sightlines_;
  std::vector<Vector3d> points_;  ///< A coarse grid over the target.
  Stereo<Vector2d> pixels_;
  Stereo<double> near_px_{};
  double gap_ = 0;
};

std::vector<ViewCorner> UntestedCorners(const Calibration& calibration);

}  // namespace ghostboard
