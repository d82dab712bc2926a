#pragma once

#include <array>
#include <optional>

#include "core/geometry/lens_model.h"
#include "core/geometry/pose.h"

// A camera's frame has x to the right, y down and z forward. Pixel (0, 0) is the centre of the
// top-left pixel.

namespace ghostboard {

struct ImageSize {
  int width = 0;
  int height = 0;

  auto operator<=>(const ImageSize&) const = default;
  /// Some other programs' files do not hold it.
  [[nodiscard]] bool IsKnown() const { return width > 0; }
  [[nodiscard]] Vector2d Centre() const { return {(width - 1) / 2.0, (height - 1) / 2.0}; }
  [[nodiscard]] int Longest() const { return std::max(width, height); }
  /// The point at the given fractions of the way from the first pixel to the last.
  [[nodiscard]] Vector2d At(double across, double down) const {
    return {across * (width - 1), down * (height - 1)};
  }
  /// From the first pixel to the last.
  [[nodiscard]] Eigen::AlignedBox2d Bounds() const { return {Vector2d::Zero(), At(1, 1)}; }
  /// How far a pixel lies within those bounds; negative outside.
  [[nodiscard]] double RoomPx(const Vector2d& pixel) const {
    return pixel.cwiseMin(At(1, 1) - pixel).minCoeff();
  }
};

using Intrinsics = Eigen::Matrix<double, kIntrinsicCount, 1>;

struct Camera {
  ImageSize size;
  LensModel lens = LensModel::kBrown4;
  double fx = 1;
  double fy = 1;
  double cx = 0;
  double cy = 0;
  std::array<double, kDistortionCount> distortion{};  ///< In OpenCV's order; unused terms zero.
  /// u = fx x + skew y + cx, in pixels. It is never estimated, but comes with imported cameras.
  double skew = 0;
  /// Shifts the pixel that the lens model gives (see correction_field.h): a row for each term, or
  /// none. No other program can read it.
  Eigen::MatrixX2d field{};

  [[nodiscard]] Intrinsics Parameters() const;
  void SetParameters(const Intrinsics& parameters);
};

/// No distortion terms, and the principal point in the middle of the image.
Camera IdealCamera(ImageSize size, LensModel lens, double focal_px);

/// The point must be in front of the camera; FieldOfView says whether the camera really sees it.
Vector2d Project(const Camera& camera, const Vector3d& point);

/// Whether a rational lens's denominator has turned negative there.
bool IsPastPole(const Camera& camera, const Vector3d& point);

struct Projection {
  Vector2d pixel;
  Vector2d lens_pixel;  ///< Before the correction field.
  Eigen::Matrix<double, 2, 3> d_point;
  Eigen::Matrix<double, 2, kIntrinsicCount> d_intrinsics;
};

Projection ProjectWithJacobian(const Camera& camera, const Vector3d& point);

/// The unit direction that projects to a pixel. Empty where the lens model folds before it.
std::optional<Vector3d> Unproject(const Camera& camera, const Vector2d& pixel);

}  // namespace ghostboard
