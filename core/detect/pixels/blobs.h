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

/// The ellipse whose axes, squared, are `spread`.
Ellipse EllipseOfSpread(const Vector2d& centre, const Eigen::Matrix2d& spread);

enum class Marks { kDark, kLight };

/// In pixels. Smaller blobs are worth their cost only where the image has no finer level.
inline constexpr int kLeastBlobArea = 9;

/// Finds the elliptical blobs of an image that are from 3 to about 40 px across, holes or not. Each
/// pixel is compared with the brightest and darkest near it, so uneven light does not matter.
class BlobFinder {
 public:
  BlobFinder(const cv::Mat& grey, int least_area);

  [[nodiscard]] std::vector<Ellipse> Find(Marks marks) const;

 private:
  [[nodiscard]] cv::Mat1b InkMask(Marks marks) const;

  [[nodiscard]] Ellipse ByGreyLevels(const Vector2d& centre, double area, Marks marks) const;

  int least_area_;
  cv::Mat1b smooth_;
  cv::Mat1b brightest_;
  cv::Mat1b darkest_;
};

/// A ring of so many radii lies on a dot's ink, whether it is hollow or not.
inline constexpr double kDotBodyRadii = 0.62;

/// The median grey on a ring of that many radii.
double GreyOnRing(const cv::Mat& grey, const Ellipse& dot, double radius);

/// How far a dot's middle is from its own grey towards its surround's: 0 for a plain dot, and up to
/// 1 for a hollow one.
double Hollowness(const cv::Mat& grey, const Ellipse& dot);

}  // namespace ghostboard
