#pragma once

#include <opencv2/core/mat.hpp>

#include <vector>

#include "core/geometry/pose.h"

namespace ghostboard {

/// The points centre + axes * u, for u in the unit disc.
struct Ellipse {
  Vector2d centre;
  Eigen::Matrix2d axes;  ///< Symmetric.

  /// Of the circle with the same area.
  [[nodiscard]] double Radius() const { return std::sqrt(axes.determinant()); }
};

enum class Marks { kDark, kLight };

/// The elliptical blobs of an image that are from 4 to about 40 px across, holes or not. Each pixel
/// is compared with the brightest and darkest near it, so uneven light does not matter.
std::vector<Ellipse> FindBlobs(const cv::Mat& grey, Marks marks);

/// How far a dot's middle is from its own grey towards its surround's: 0 for a plain dot, and up to
/// 1 for a hollow one.
double Hollowness(const cv::Mat& grey, const Ellipse& dot);

}  // namespace ghostboard
