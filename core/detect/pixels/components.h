#pragma once

#include <opencv2/core/mat.hpp>

#include <vector>

#include "core/geometry/pose.h"

namespace ghostboard {

/// Connected pixels of a mask, with the gaps in each of their rows filled in.
struct Component {
  double area = 0;
  int mask_area = 0;  ///< Without the gaps.
  Vector2d centroid;
  Eigen::Matrix2d covariance;
};

/// The components of at least that many pixels which do not touch the mask's edge. The time is
/// linear in the number of runs of pixels, whatever their shapes.
std::vector<Component> FindComponents(const cv::Mat1b& mask, int least_area);

}  // namespace ghostboard
