#pragma once

#include <vector>

#include "core/plan/depth_of_field.h"
#include "core/plan/sightlines.h"

namespace ghostboard {

/// How the cameras saw the target in some pose.
enum class Seeing {
  kGood,
  kGlaring,
  kPoor,  ///< Blurred, or not found whole.
};

/// Where the cameras are expected to give a good image of the target, from how they have seen it.
class Visibility {
 public:
  Visibility(const Rig& rig, const Target& target, double view_mm);

  void AddVisit(const Pose& left_from_target, Seeing seeing);
  /// A pixel at which something hides the target.
  void AddBlindSpot(int side, const Vector2d& pixel);
  /// `most_blur_px` is for the mean over the target.
  void SetFocus(int side, const DepthOfField& focus, double most_blur_px);

  [[nodiscard]] const PerCamera<DepthOfField>& Focus() const { return focus_; }

  /// The cameras that have it in view, in focus and clear of blind spots.
  [[nodiscard]] CameraSet ClearTo(const Pose& left_from_target) const;
  /// Clear to enough of them, and no nearer to a bad visit than to a good one.
  [[nodiscard]] bool Expects(const Pose& left_from_target) const;

 private:
  struct Visit {
    Vector3d centre;
    Vector3d normal;
    Seeing seeing = Seeing::kGood;
  };

  [[nodiscard]] bool IsClear(int side, const Pose& camera_from_target) const;
  [[nodiscard]] bool IsLikeABadVisit(const Pose& left_from_target, Seeing seeing) const;

  Rig rig_;
  Sightlines sightlines_;
  Eigen::AlignedBox2d required_;
  std::vector<Vector3d> corners_;  ///< Of that.
  Vector3d centre_;
  double view_mm_;
  std::vector<Visit> good_;
  std::vector<Visit> bad_;
  PerCamera<std::vector<Vector3d>> blind_rays_;
  PerCamera<DepthOfField> focus_;
  PerCamera<double> most_blur_px_{};
};

}  // namespace ghostboard
