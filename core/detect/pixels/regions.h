#pragma once

#include <opencv2/core/mat.hpp>

#include <vector>

#include "core/geometry/pose.h"

namespace ghostboard {

/// Connected pixels of a mask, with the gaps in each of their rows filled in.
struct Region {
  double area = 0;
  int mask_area = 0;  ///< Without the gaps.
  Vector2d centroid;
  Eigen::Matrix2d covariance;
};

/// The regions of at least that many pixels which do not touch the mask's edge. The time is linear
/// in the number of runs of pixels, whatever their shapes.
std::vector<Region> FindRegions(const cv::Mat1b& mask, int least_area);

}  // namespace ghostboard
