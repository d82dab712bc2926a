#pragma once

#include "core/solve/calibration.h"

namespace ghostboard {

/// How blurred the target will be at a depth, learnt from the pairs so far. The square of a thin
/// lens's blur is a parabola in the inverse depth. Until the pairs show one, all depths are sharp.
class DepthOfField {
 public:
  DepthOfField(const Calibration& calibration, int side);

  /// The share of a sharp point's information that a point at this depth in the camera gives. A
  /// point's variance grows about as its blur does, and one far too blurred gives nothing.
  [[nodiscard]] double Sharpness(double depth_mm) const;

 private:
  [[nodiscard]] double BlurPx(double depth_mm) const;

  double middle_mm_ = 1;
  Vector3d parabola_ = Vector3d::UnitX();  ///< In middle_mm_ / depth - 1.
  double sharpest_px_ = 1;
};

}  // namespace ghostboard
