#pragma once

#include <optional>

#include "core/detect/pixels/grey_image.h"
#include "core/target/pattern.h"

namespace ghostboard {

/// Where a piece of the plate is expected in an image.
struct Placing {
  Vector2d pixel;
  Eigen::Matrix2d slope;  ///< Pixels per mm.
};

struct StencilMatch {
  Vector2d pixel;
  double correlation = 0;  ///< 1 for the print as drawn, and -1 for its negative.
};

/// The print round one point of the target, as a small grid of samples in the plate's own frame.
/// Matching it costs the same at any image size, and suits corners and dots alike.
class Stencil {
 public:
  static constexpr int kSide = 12;
  /// Of a fixed size, so that Eigen turns every sum over them into vector instructions.
  using Samples = Eigen::Array<float, kSide * kSide, 1>;

  Stencil(const Pattern& pattern, const Vector2d& point_mm, double width_mm);

  /// The correlation at the placing itself.
  [[nodiscard]] double Correlation(Pyramid& image, const Placing& placing) const;

  /// Slides to the best match by Gauss-Newton steps, which reach about a third of the width.
  /// `sign` is -1 to look for the negative.
  [[nodiscard]] StencilMatch Match(Pyramid& image, Placing placing, double sign,
                                   int most_steps) const;

 private:
  /// The samples, with no mean and of unit length under the window.
  [[nodiscard]] Samples Read(Pyramid& image, const Placing& placing) const;

  double sample_mm_;
  Samples print_;                  ///< Times the window.
  std::array<Samples, 2> shifts_;  ///< Each gives the shift along one axis, in samples.
};

/// The grey level at a point, from the level of the pyramid whose pixels are about `size_px` wide.
float GreyAround(Pyramid& image, const Vector2d& pixel, double size_px);

}  // namespace ghostboard
