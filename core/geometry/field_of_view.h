#pragma once

#include <optional>

#include "core/geometry/rig.h"

namespace ghostboard {

/// What a camera sees. A polynomial lens model turns back on itself at some angle from the axis
/// and would put far-off points into the image; this stops at that fold.
class FieldOfView {
 public:
  explicit FieldOfView(const Camera& camera);

  /// The pixel of a point in the camera's frame, if it lies `margin_px` inside the image.
  [[nodiscard]] std::optional<Vector2d> See(const Vector3d& point, double margin_px = 0) const;

  /// The largest angle from the axis at which the model still holds.
  [[nodiscard]] double LimitRad() const { return limit_rad_; }
  /// Whether the model turns back before it reaches the farthest corner of the image.
  [[nodiscard]] bool FoldsInsideImage() const { return folds_inside_image_; }

 private:
  Camera camera_;
  double limit_rad_ = 0;
  double limit_cosine_ = 1;
  bool folds_inside_image_ = true;
};

/// The distance of the image corner farthest from the principal point, in focal lengths.
double CornerRadius(const Camera& camera);

/// Of any of its cameras.
bool FoldsInsideImage(const Rig& rig);
/// Behind a narrower lens, a polynomial is as good as any other model.
bool IsWide(const Rig& rig);

}  // namespace ghostboard
