#include "core/target/pattern.h"

#include <cmath>

namespace ghostboard {

Pattern::Pattern(const Target& target) : target_(target), bounds_(PatternBounds(target)) {}

double Pattern::InkDistance(const Vector2d& point) const {
  const double outside = BoxDistance(bounds_, point);
  // The square between the first four corners is dark.
  const Vector2d squares = (point - bounds_.min()) / target_.pitch_mm;
  const int column = std::clamp(static_cast<int>(squares.x()), 0, target_.columns);
  const int row = std::clamp(static_cast<int>(squares.y()), 0, target_.rows);
  const double x = std::abs(squares.x() - column - 0.5);
  const double y = std::abs(squares.y() - row - 0.5);
  if ((column + row) % 2 == 0) return (std::max(x, y) - 0.5) * target_.pitch_mm;
  // A light square's outer side borders the blank plate, and is no edge.
  const bool open_x = squares.x() < 0.5 || squares.x() > target_.columns + 0.5;
  const bool open_y = squares.y() < 0.5 || squares.y() > target_.rows + 0.5;
  const double to_ink = std::min(open_x ? 0.5 : 0.5 - x, open_y ? 0.5 : 0.5 - y);
  return std::max(to_ink * target_.pitch_mm, outside);
}

Eigen::AlignedBox2d Pattern::Plate() const {
  const Vector2d border = Vector2d::Constant(0.6 * target_.pitch_mm);
  return {bounds_.min() - border, bounds_.max() + border};
}

}  // namespace ghostboard
