#pragma once

#include <optional>

#include "core/detect/pixels/spline_image.h"

namespace ghostboard {

/// Where a small patch lies in another image: its pixel at `offset` from its centre is at
/// centre + shape * offset.
struct Warp {
  Vector2d centre = Vector2d::Zero();
  Eigen::Matrix2d shape = Eigen::Matrix2d::Identity();

  /// The same warp, for a patch that lies `offset` from this one.
  [[nodiscard]] Warp Beside(const Vector2d& offset) const {
    return {centre + shape * offset, shape};
  }
};

struct SubsetMatch {
  Warp warp;
  double correlation = 0;
  /// Of the centre, from the residual. Too small for a smoothed image, but right in proportion.
  double sigma_px = 0;
};

/// A square of the reference image, ready to be matched by inverse-compositional Gauss-Newton with
/// an affine warp. A gain, an offset and a slope of the brightness are fitted with it.
class Subset {
 public:
  /// The square must lie within the image.
  Subset(const SplineImage& image, const Eigen::Vector2i& centre, int radius);

  /// `start` has to be right to about half a speckle. Empty if the patch is not found there.
  [[nodiscard]] std::optional<SubsetMatch> FindIn(const SplineImage& image, Warp start) const;

 private:
  static constexpr int kTerms = 10;
  static constexpr int kGain = 6;

  int stride_;
  int steps_;  ///< From the centre to an edge.
  /// A row for each sample: its slope by the warp's six terms, then its grey, 1, x and y.
  Eigen::Matrix<float, Eigen::Dynamic, kTerms> basis_;
  Eigen::Matrix<double, kTerms, kTerms> inverse_;
};

}  // namespace ghostboard
