#include "core/target/pattern.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/base/numbers.h"

namespace ghostboard {

Pattern::Pattern(const Target& target)
    : target_(target), bounds_(PatternBounds(target)), hollow_ids_(HollowDotIds(target)) {
  if (target.kind != TargetKind::kCharuco) return;
  for (int row = 0; row <= target.rows; ++row) {
    for (int column = 0; column <= target.columns; ++column) {
      markers_.push_back(IsDarkSquare(target, column, row) ? std::vector<bool>()
                                                           : MarkerCellsAt(target, column, row));
    }
  }
}

double Pattern::InkDistance(const Vector2d& point) const {
  return target_.HasDots() ? DotDistance(point) : SquareDistance(point);
}

double Pattern::SquareDistance(const Vector2d& point) const {
  const Vector2d squares = (point - bounds_.min()) / target_.pitch_mm;
  const int column = std::clamp(static_cast<int>(squares.x()), 0, target_.columns);
  const int row = std::clamp(static_cast<int>(squares.y()), 0, target_.rows);
  const Vector2d from_middle = squares - Vector2d(column + 0.5, row + 0.5);
  const Vector2d off = from_middle.cwiseAbs();
  if (IsDarkSquare(target_, column, row)) return (off.maxCoeff() - 0.5) * target_.pitch_mm;

  // A light square's outer side borders the blank plate, and is no edge.
  const bool open_x = squares.x() < 0.5 || squares.x() > target_.columns + 0.5;
  const bool open_y = squares.y() < 0.5 || squares.y() > target_.rows + 0.5;
  double to_ink =
      target_.pitch_mm * std::min(open_x ? 0.5 : 0.5 - off.x(), open_y ? 0.5 : 0.5 - off.y());
  if (const int square = row * (target_.columns + 1) + column;
      square < Count(markers_) && !markers_[square].empty()) {
    to_ink = std::min(to_ink, MarkerDistance(markers_[square], from_middle * target_.pitch_mm));
  }
  return to_ink < 0 ? to_ink : std::max(to_ink, BoxDistance(bounds_, point));
}

double Pattern::MarkerDistance(const std::vector<bool>& black,
                               const Vector2d& from_middle_mm) const {
  const double outside = from_middle_mm.cwiseAbs().maxCoeff() - target_.marker_mm / 2;
  if (outside >= 0) return outside;
  const int across = target_.dictionary.bits + 2;
  const auto is_black = [&](int column, int row) {
    return std::min(column, row) >= 0 && std::max(column, row) < across &&
           black[row * across + column];
  };
  const Vector2d cells = (from_middle_mm.array() / target_.marker_mm + 0.5) * across;
  const Eigen::Vector2i own = cells.cast<int>();
  const bool on_ink = is_black(own.x(), own.y());
  double nearest = 1;
  for (int row = own.y() - 1; row <= own.y() + 1; ++row) {
    for (int column = own.x() - 1; column <= own.x() + 1; ++column) {
      if (is_black(column, row) == on_ink) continue;
      nearest = std::min(nearest,
                         (cells - Vector2d(column + 0.5, row + 0.5)).cwiseAbs().maxCoeff() - 0.5);
    }
  }
  return (on_ink ? -nearest : nearest) * target_.marker_mm / across;
}

double Pattern::DotDistance(const Vector2d& point) const {
  const bool staggered = target_.kind == TargetKind::kAsymmetricCircles;
  const Vector2d steps = point / target_.pitch_mm;
  const int row_above = std::clamp(static_cast<int>(steps.y()), 0, target_.rows - 2);
  double nearest = std::numeric_limits<double>::infinity();
  int nearest_id = 0;
  for (const int row : {row_above, row_above + 1}) {
    const double place = staggered ? (steps.x() - row % 2) / 2 : steps.x();
    const int id = row * target_.columns +
                   std::clamp(static_cast<int>(std::floor(place + 0.5)), 0, target_.columns - 1);
    const double distance = (TargetPoint(target_, id).head<2>() - point).norm();
    if (distance < nearest) {
      nearest = distance;
      nearest_id = id;
    }
  }
  const double radius = PrintedDotMm(target_) / 2;
  const bool hollow = std::ranges::find(hollow_ids_, nearest_id) != hollow_ids_.end();
  return hollow ? std::max(nearest - radius, kHoleShare * radius - nearest) : nearest - radius;
}

Eigen::AlignedBox2d Pattern::Plate() const {
  constexpr double kBorderPitches = 0.6;
  const Vector2d border = Vector2d::Constant(kBorderPitches * target_.pitch_mm);
  return {bounds_.min() - border, bounds_.max() + border};
}

}  // namespace ghostboard
