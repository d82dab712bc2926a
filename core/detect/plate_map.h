#pragma once

#include <optional>

#include "core/target/target.h"

namespace ghostboard {

/// Where each point of the target's plate is in one image, with nothing known of the camera: a
/// homography, and a cubic for what the lens adds to it.
class PlateMap {
 public:
  /// Empty if the view's points are too few or in a line.
  static std::optional<PlateMap> Fit(const Target& target, const View& view);

  [[nodiscard]] Vector2d Pixel(const Vector2d& plate_mm) const;
  /// Pixels per mm, along the plate's x and y.
  [[nodiscard]] Eigen::Matrix2d Slope(const Vector2d& plate_mm) const;
  /// The part of the plate that the view covered. The map holds only near it.
  [[nodiscard]] const Eigen::AlignedBox2d& Support() const { return support_; }

 private:
  using Terms = Eigen::Matrix<double, 10, 1>;
  [[nodiscard]] Terms TermsAt(const Vector2d& plate_mm) const;

  Eigen::AlignedBox2d support_;
  Matrix3d homography_;
  Eigen::Matrix<double, 2, 10> bend_ = Eigen::Matrix<double, 2, 10>::Zero();
};

}  // namespace ghostboard
