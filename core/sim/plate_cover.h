#pragma once

#include <opencv2/core/mat.hpp>

#include <vector>

#include "core/sim/rig_presets.h"

namespace ghostboard {

/// What comes between a target's print and one camera: glare, thumbs and solids.
class PlateCover {
 public:
  /// Covers nothing.
  PlateCover() = default;
  PlateCover(const RigPreset& preset, int side);

  /// The depth of the nearest solid at each pixel, or 0.
  void SetSolids(cv::Mat1f depths_mm) { solid_depths_mm_ = std::move(depths_mm); }

  /// `scene` is the part `area` of the image, with the plate painted on it. A solid looks as the
  /// backdrop has it.
  void Paint(const Pose& camera_from_target, const cv::Mat2f& rays, const cv::Mat1f& backdrop,
             cv::Rect area, cv::Mat1f& scene) const;

 private:
  [[nodiscard]] bool IsThumb(const Vector2d& on_plate) const;

  Eigen::AlignedBox2d plate_;
  std::vector<Vector3d> lamps_;  ///< In the camera.
  std::vector<Vector2d> thumb_tips_;
  double thumb_radius_mm_ = 0;
  cv::Mat1f solid_depths_mm_;
};

}  // namespace ghostboard
