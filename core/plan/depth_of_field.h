#pragma once

#include "core/solve/calibration.h"

namespace ghostboard {

/// The blur of the target's edges at a depth in one camera.
struct BlurSample {
  double depth_mm = 0;
  double blur_px = 0;
};

/// How blurred the target will be at a depth. The square of a thin lens's blur is a parabola in the
/// inverse depth. Until the samples show one, all depths are sharp.
class DepthOfField {
 public:
  DepthOfField() = default;
  explicit DepthOfField(const std::vector<BlurSample>& samples);
  /// From the pairs, each of which is one sample.
  DepthOfField(const Calibration& calibration, int side);

  [[nodiscard]] bool IsKnown() const { return parabola_[2] > 0; }
  [[nodiscard]] double BlurPx(double depth_mm) const;

  /// The share of a sharp point's information that a point at this depth in the camera gives. A
  /// point's variance grows about as its blur does, and one far too blurred gives nothing.
  [[nodiscard]] double Sharpness(double depth_mm) const;

 private:
  double middle_mm_ = 1;
  Vector3d parabola_ = Vector3d::UnitX();  ///< In middle_mm_ / depth - 1.
  double sharpest_px_ = 1;
};

}  // namespace ghostboard
