#pragma once

#include "core/geometry/rig.h"

namespace ghostboard {

/// Two ideal cameras that look the same way, square to the baseline, as OpenCV and ROS store them.
struct Rectification {
  Stereo<Matrix3d> rectified_from_camera;
  Stereo<Eigen::Matrix<double, 3, 4>> projections;  ///< From the rectified left camera's frame.
  Eigen::Matrix4d point_from_disparity;             ///< OpenCV's Q.
};

/// Each camera keeps its own principal point along the baseline, so that the images of a converging
/// rig stay in the middle. `unit_mm` is the length that counts as 1 in the result.
Rectification Rectify(const Rig& rig, double unit_mm);

}  // namespace ghostboard
