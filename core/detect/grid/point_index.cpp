#include "core/detect/grid/point_index.h"

#include <algorithm>
#include <cmath>

#include "core/base/numbers.h"

namespace ghostboard {

PointIndex::PointIndex(std::vector<Vector2d> points) : points_(std::move(points)) {
  bounds_.extend(Vector2d::Zero());
  for (const Vector2d& point : points_) bounds_.extend(point);
  across_ = 1 + static_cast<int>(std::sqrt(Size() / 2.0));
  bucket_size_ = (bounds_.sizes().maxCoeff() + 1) / across_;
  buckets_.resize(static_cast<std::size_t>(across_) * across_);
  for (int index = 0; index < Size(); ++index) {
    const Eigen::Vector2i bucket = BucketOf(points_[index]);
    buckets_[bucket.y() * across_ + bucket.x()].push_back(index);
  }
}

Eigen::Vector2i PointIndex::BucketOf(const Vector2d& point) const {
  return ((point - bounds_.min()) / bucket_size_).cwiseMax(0).cwiseMin(across_ - 1).cast<int>();
}

std::vector<int> PointIndex::Within(const Vector2d& centre, double radius) const {
  const Eigen::Vector2i first = BucketOf(centre.array() - radius);
  const Eigen::Vector2i last = BucketOf(centre.array() + radius);
  const auto squared_distance = [&](int index) { return (points_[index] - centre).squaredNorm(); };
  std::vector<int> found;
  for (int row = first.y(); row <= last.y(); ++row) {
    for (int column = first.x(); column <= last.x(); ++column) {
      for (const int index : buckets_[row * across_ + column]) {
        if (squared_distance(index) <= radius * radius) found.push_back(index);
      }
    }
  }
  std::ranges::sort(found, {}, squared_distance);
  return found;
}

std::vector<int> PointIndex::Neighbours(int index, int count) const {
  constexpr double kGrowth = 1.6;
  double radius = bucket_size_;
  std::vector<int> found = Within(points_[index], radius);
  while (Count(found) <= std::min(count, Size() - 1)) {
    radius *= kGrowth;
    found = Within(points_[index], radius);
  }
  std::erase(found, index);
  found.resize(std::min(Count(found), count));
  return found;
}

}  // namespace ghostboard
