#pragma once

#include <opencv2/core/matx.hpp>

#include <limits>

#include "core/geometry/pose.h"

namespace ghostboard {

/// Takes a ray (x, y, 1) to its place on the plate, with the inverse of its depth as the third
/// coordinate.
inline Matrix3d PlateFromRay(const Pose& camera_from_plate) {
  Matrix3d ray_from_plate = camera_from_plate.rotation;
  ray_from_plate.col(2) = camera_from_plate.translation;
  return ray_from_plate.inverse();
}

/// Where a ray meets the plane of the plate. NaN if it does not.
inline Vector2d OnPlate(const Matrix3d& plate_from_ray, const cv::Vec2f& ray) {
  const auto along = [&](int row) {
    return plate_from_ray(row, 0) * ray[0] + plate_from_ray(row, 1) * ray[1] +
           plate_from_ray(row, 2);
  };
  const double depth = along(2) > 0 ? 1 / along(2) : std::numeric_limits<double>::quiet_NaN();
  return {along(0) * depth, along(1) * depth};
}

}  // namespace ghostboard
