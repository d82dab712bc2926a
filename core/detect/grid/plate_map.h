#pragma once

#include <cmath>
#include <optional>

#include "core/target/target.h"

namespace ghostboard {

/// The geometric mean of a slope's two scales.
inline double PixelsPerMm(const Eigen::Matrix2d& slope) {
  return std::sqrt(std::abs(slope.determinant()));
}

/// Where each point of the target's plate is in one image, with nothing known of the camera: a
/// homography, and a polynomial for what the lens adds to it.
class PlateMap {
 public:
  /// Empty if the view's points are too few or in a line.
  static std::optional<PlateMap> Fit(const Target& target, const View& view);

  [[nodiscard]] Vector2d Pixel(const Vector2d& plate_mm) const;
  /// Pixels per mm, along the plate's x and y.
  [[nodiscard]] Eigen::Matrix2d Slope(const Vector2d& plate_mm) const;
  /// In the middle of the view.
  [[nodiscard]] double CentralPixelsPerMm() const { return PixelsPerMm(Slope(support_.center())); }

  /// The part of the plate that the view covered. The map holds only near it.
  [[nodiscard]] const Eigen::AlignedBox2d& Support() const { return support_; }

 private:
  static constexpr int kHighestDegree = 7;
  static constexpr int kMostTerms = (kHighestDegree + 1) * (kHighestDegree + 2) / 2;
  using Terms = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kMostTerms>;

  void FitBend(int degree, const std::vector<Vector2d>& plate, const std::vector<Vector2d>& pixels);
  [[nodiscard]] Terms TermsAt(const Vector2d& plate_mm) const;

  Eigen::AlignedBox2d support_;
  Matrix3d homography_;
  int degree_ = 0;
  Eigen::Matrix2Xd bend_ = Eigen::Matrix2Xd::Zero(2, 1);
};

}  // namespace ghostboard
