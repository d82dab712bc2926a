#pragma once

#include <vector>

#include "core/geometry/pose.h"

namespace ghostboard {

/// Points of an image, in buckets, for neighbour queries whose cost does not grow with their
/// number.
class PointIndex {
 public:
  explicit PointIndex(std::vector<Vector2d> points);

  [[nodiscard]] const Vector2d& operator[](int index) const { return points_[index]; }
  [[nodiscard]] int Size() const { return static_cast<int>(points_.size()); }

  /// The points within `radius` of `centre`, nearest first.
  [[nodiscard]] std::vector<int> Within(const Vector2d& centre, double radius) const;
  /// Up to `count` of a point's neighbours, nearest first.
  [[nodiscard]] std::vector<int> Neighbours(int index, int count) const;

 private:
  [[nodiscard]] Eigen::Vector2i BucketOf(const Vector2d& point) const;

  std::vector<Vector2d> points_;
  Eigen::AlignedBox2d bounds_;
  int across_ = 1;  ///< Buckets each way.
  double bucket_size_ = 1;
  std::vector<std::vector<int>> buckets_;
};

}  // namespace ghostboard
