#include "core/detect/targets/dot_numbering.h"

#include <algorithm>
#include <vector>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// Numbers the cells by steps from `origin`, to the right along `right` and upwards a quarter turn
/// anticlockwise from that.
DotNumbering NumberFrom(const std::map<Cell, double>& cells, Cell origin, Cell right,
                        Target target) {
  const auto steps = [&](Cell cell) {
    const Cell offset = cell - origin;
    return Eigen::Vector2i(offset.column * right.column + offset.row * right.row,
                           offset.column * right.row - offset.row * right.column);
  };
  Eigen::AlignedBox2i box;
  for (const auto& [cell, hollowness] : cells) box.extend(steps(cell));
  target.columns = box.sizes().x() + 1;
  target.rows = box.sizes().y() + 1;
  target.markers.column = -box.min().x();
  target.markers.row_from_bottom = -box.min().y();
  DotNumbering numbering{.target = target, .ids = {}};
  for (const auto& [cell, hollowness] : cells) {
    numbering.ids[cell] =
        (box.max().y() - steps(cell).y()) * target.columns + steps(cell).x() - box.min().x();
  }
  return numbering;
}

/// The size and the ids that a grid has when its cells are taken as they stand.
std::optional<DotNumbering> NumberAsItStands(const Lattice& grid, const Lattice& lattice,
                                             Target target) {
  const bool staggered = target.kind == TargetKind::kAsymmetricCircles;
  const Cell extent = Extent(grid);
  const Cell first = grid.begin()->first;
  // An asymmetric grid has a circle at its first place, and rows of one length.
  if (staggered && (extent.column % 2 != 0 || (first.column + first.row) % 2 != 0))
    return std::nullopt;
  target.columns = staggered ? extent.column / 2 : extent.column;
  target.rows = extent.row;
  if (target.rows < 3 || extent.column < 3 || Count(grid) < kLeastFill * target.PointCount())
    return std::nullopt;

  std::map<std::pair<double, double>, int> id_at;
  for (const auto& [cell, pixel] : grid)
    id_at[{pixel.x(), pixel.y()}] =
        cell.row * target.columns + (staggered ? cell.column / 2 : cell.column);
  DotNumbering numbering{.target = target, .ids = {}};
  for (const auto& [cell, pixel] : lattice) {
    if (const auto id = id_at.find({pixel.x(), pixel.y()}); id != id_at.end())
      numbering.ids[cell] = id->second;
  }
  return numbering;
}

}  // namespace

std::optional<DotNumbering> NumberByMarkers(const std::map<Cell, double>& hollowness,
                                            const Target& given) {
  constexpr double kLeastHollow = 0.08;
  constexpr int kMostCandidates = 6;  // A glint can make a plain dot look hollow.
  std::vector<std::pair<double, Cell>> hollow;
  for (const auto& [cell, value] : hollowness) {
    if (value > kLeastHollow) hollow.emplace_back(value, cell);
  }
  if (4 * Count(hollow) > Count(hollowness)) return std::nullopt;
  std::ranges::sort(hollow, std::greater());
  hollow.resize(std::min(Count(hollow), kMostCandidates));

  std::optional<DotNumbering> best;
  double best_score = 0;
  for (const auto& [origin_value, origin] : hollow) {
    for (const auto& [x_value, x_end] : hollow) {
      for (const auto& [y_value, y_end] : hollow) {
        const Cell x = x_end - origin;
        const int arm_x = std::abs(x.column + x.row);
        if (arm_x == 0 || x.column * x.row != 0) continue;
        const Cell right{x.column / arm_x, x.row / arm_x};
        const Cell y = y_end - origin;
        const int arm_y = y.column * right.row - y.row * right.column;
        const double score = origin_value * x_value * y_value;
        if (arm_y <= 0 || y.column * right.column + y.row * right.row != 0 || score <= best_score)
          continue;
        best_score = score;
        Target target = given;
        target.markers = {.arm_x = arm_x, .arm_y = arm_y};
        best = NumberFrom(hollowness, origin, right, target);
      }
    }
  }
  return best;
}

std::optional<DotNumbering> NumberCircleGrid(const Lattice& lattice, const Target& given) {
  // An asymmetric grid's nearest neighbours are diagonal, and fill every other place.
  const bool staggered = given.kind == TargetKind::kAsymmetricCircles;
  Lattice grid;
  for (const auto& [cell, pixel] : lattice)
    grid[staggered ? Cell{cell.column - cell.row, cell.column + cell.row} : cell] = pixel;
  constexpr double kLeastStaggeredEdgeFill = 0.24;
  grid = Trimmed(std::move(grid), staggered ? kLeastStaggeredEdgeFill : kLeastEdgeFill);
  if (grid.empty()) return std::nullopt;

  std::optional<DotNumbering> best;
  double best_score = 0;
  for (int quarters = 0; quarters < 4; ++quarters, grid = QuarterTurned(grid)) {
    std::optional<DotNumbering> numbering = NumberAsItStands(grid, lattice, given);
    if (!numbering) continue;
    const Target& seen = numbering->target;
    const bool same_size = seen.columns == given.columns && seen.rows == given.rows;
    const bool same_way_round = (seen.columns > seen.rows) == (given.columns > given.rows);
    // The size counts for more than rows that run to the right, and every score is above 0.
    const int rank = same_size ? 10 : same_way_round ? 5 : 2;
    const double score = rank + MeanStep(grid, {staggered ? 2 : 1, 0}).normalized().x();
    if (score > best_score) {
      best_score = score;
      best = std::move(numbering);
    }
  }
  return best;
}

}  // namespace ghostboard
