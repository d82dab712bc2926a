#pragma once

#include "core/target/target.h"

namespace ghostboard {

/// The diameter of a hollow dot's hole, as a share of the dot's.
inline constexpr double kHoleShare = 0.4;

/// The dots' own diameter if it is known, and else a usual one.
inline double PrintedDotMm(const Target& target) {
  constexpr double kUsualShare = 0.42;
  return target.dot_mm > 0 ? target.dot_mm : kUsualShare * PointSpacingMm(target);
}

/// What is printed on a target, for whoever draws it.
class Pattern {
 public:
  explicit Pattern(const Target& target);

  /// The distance in mm from a point of the plate to the nearest edge of the ink, negative on the
  /// ink. Exact near an edge, and never too large elsewhere.
  [[nodiscard]] double InkDistance(const Vector2d& point) const;

  /// The plate: the pattern and its blank border.
  [[nodiscard]] Eigen::AlignedBox2d Plate() const;

 private:
  [[nodiscard]] double SquareDistance(const Vector2d& point) const;
  [[nodiscard]] double MarkerDistance(const std::vector<bool>& black,
                                      const Vector2d& from_middle_mm) const;
  [[nodiscard]] double DotDistance(const Vector2d& point) const;

  Target target_;
  Eigen::AlignedBox2d bounds_;
  std::vector<int> hollow_ids_;
  std::vector<std::vector<bool>> markers_;  ///< Each square's cells, row by row.
};

/// The distance from a point to the edge of a box, negative inside, in the maximum norm.
inline double BoxDistance(const Eigen::AlignedBox2d& box, const Vector2d& point) {
  return (box.min() - point).cwiseMax(point - box.max()).maxCoeff();
}

}  // namespace ghostboard
