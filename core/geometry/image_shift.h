#pragma once

#include <span>

#include "core/geometry/rig.h"
#include "core/geometry/view.h"

namespace ghostboard {

/// A small motion of a plane in an image, as a quadratic in the pixel. That holds the motion's
/// perspective, and what a lens's distortion makes of it.
struct ImageShift {
  /// For u and v, the pixels that go with 1, x, y, x^2, xy and y^2, where x and y are the pixel in
  /// thousands.
  Eigen::Matrix<double, 6, 2> terms = Eigen::Matrix<double, 6, 2>::Zero();

  /// The least-squares shift. The pixels must not lie on a line or two.
  static ImageShift Fit(std::span<const Vector2d> from, std::span<const Vector2d> to);

  [[nodiscard]] View Applied(View view) const;
};

/// Brings the views of a pair to one instant.
using PairShift = PerCamera<ImageShift>;

}  // namespace ghostboard
