#include "core/detect/grid/lattice.h"

#include <algorithm>
#include <deque>
#include <limits>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

const Vector2d* Find(const Lattice& lattice, Cell cell) {
  const auto entry = lattice.find(cell);
  return entry == lattice.end() ? nullptr : &entry->second;
}

/// The first and the last column and row.
std::pair<Cell, Cell> CellRange(const Lattice& lattice) {
  Cell first = lattice.begin()->first;
  Cell last = first;
  for (const auto& [cell, pixel] : lattice) {
    first = {std::min(first.column, cell.column), std::min(first.row, cell.row)};
    last = {std::max(last.column, cell.column), std::max(last.row, cell.row)};
  }
  return {first, last};
}

class Growth {
 public:
  Growth(const PointIndex& points, const NeighbourTest& can_be_neighbours)
      : points_(points), can_be_neighbours_(can_be_neighbours), in_lattice_(points.Size()) {}

  void Add(Cell cell, int index) {
    lattice_[cell] = points_[index];
    index_at_[cell] = index;
    in_lattice_[index] = true;
    for (const Cell step : kCellSteps) frontier_.push_back(cell + step);
  }

  Lattice Finish(std::vector<bool>& taken) {
    for (; !frontier_.empty(); frontier_.pop_front()) {
      const Cell cell = frontier_.front();
      if (lattice_.contains(cell)) continue;
      if (const std::optional<int> index = PointFor(cell)) Add(cell, *index);
    }
    // A seed that led nowhere says nothing about its points.
    constexpr int kFewestToTake = 7;
    if (Count(lattice_) >= kFewestToTake) {
      for (const auto& [cell, index] : index_at_) taken[index] = true;
    }
    return std::move(lattice_);
  }

 private:
  [[nodiscard]] std::optional<int> PointFor(Cell cell) const {
    const std::optional<Vector2d> predicted = PredictCell(lattice_, cell);
    if (!predicted) return std::nullopt;
    std::vector<int> beside;
    double spacing = std::numeric_limits<double>::infinity();
    for (const Cell step : kCellSteps) {
      const auto neighbour = index_at_.find(cell + step);
      if (neighbour == index_at_.end()) continue;
      beside.push_back(neighbour->second);
      spacing = std::min(spacing, (points_[neighbour->second] - *predicted).norm());
    }
    constexpr double kFarthestSpacings = 0.3;
    for (const int index : points_.Within(*predicted, kFarthestSpacings * spacing)) {
      const auto linked = [&](int other) { return can_be_neighbours_(other, index); };
      if (!in_lattice_[index] && 2 * std::ranges::count_if(beside, linked) > Count(beside))
        return index;
    }
    return std::nullopt;
  }

  const PointIndex& points_;
  const NeighbourTest& can_be_neighbours_;
  Lattice lattice_;
  std::map<Cell, int> index_at_;
  std::vector<bool> in_lattice_;
  std::deque<Cell> frontier_;
};

}  // namespace

Lattice GrowLattice(const PointIndex& points, std::array<int, 3> seed,
                    const NeighbourTest& can_be_neighbours, std::vector<bool>& taken) {
  const Vector2d x = points[seed[1]] - points[seed[0]];
  const Vector2d y = points[seed[2]] - points[seed[0]];
  if (x.x() * y.y() < x.y() * y.x()) std::swap(seed[1], seed[2]);
  Growth growth(points, can_be_neighbours);
  growth.Add({0, 0}, seed[0]);
  growth.Add({1, 0}, seed[1]);
  growth.Add({0, 1}, seed[2]);
  return growth.Finish(taken);
}

std::optional<Vector2d> PredictCell(const Lattice& lattice, Cell cell) {
  // Completing a parallelogram errs less under perspective than extending a line does.
  constexpr double kLineWeight = 0.25;
  Vector2d sum = Vector2d::Zero();
  double weight = 0;
  for (int i = 0; i < 4; ++i) {
    const Cell step = kCellSteps[i];
    const Cell across = kCellSteps[(i + 1) % 4];
    const Vector2d* next = Find(lattice, cell + step);
    if (next == nullptr) continue;
    const Vector2d* aside = Find(lattice, cell + across);
    const Vector2d* diagonal = Find(lattice, cell + step + across);
    if (aside != nullptr && diagonal != nullptr) {
      sum += *next + *aside - *diagonal;
      weight += 1;
    }
    if (const Vector2d* beyond = Find(lattice, cell + step + step)) {
      sum += kLineWeight * (2 * *next - *beyond);
      weight += kLineWeight;
    }
  }
  return weight > 0 ? std::optional<Vector2d>(sum / weight) : std::nullopt;
}

std::optional<Vector2d> LocalStep(const Lattice& lattice, Cell cell, Cell direction) {
  const Vector2d* here = Find(lattice, cell);
  const Vector2d* ahead = Find(lattice, cell + direction);
  const Vector2d* behind = Find(lattice, cell - direction);
  if (ahead != nullptr && behind != nullptr) return (*ahead - *behind) / 2;
  if (here != nullptr && ahead != nullptr) return *ahead - *here;
  if (here != nullptr && behind != nullptr) return *here - *behind;
  return std::nullopt;
}

Vector2d MeanStep(const Lattice& lattice, Cell direction) {
  Vector2d sum = Vector2d::Zero();
  for (const auto& [cell, pixel] : lattice)
    sum += LocalStep(lattice, cell, direction).value_or(Vector2d::Zero());
  return sum / Count(lattice);
}

View AsView(const Lattice& lattice, int columns) {
  View view;
  for (const auto& [cell, pixel] : lattice)
    view.push_back({cell.row * columns + cell.column, pixel});
  std::ranges::sort(view, {}, &ImagePoint::id);
  return view;
}

Lattice Trimmed(Lattice lattice, double least_fill) {
  while (!lattice.empty()) {
    const auto [first, last] = CellRange(lattice);
    const auto on_side = [first = first, last = last](Cell cell, int side) {
      return std::array{cell.column == first.column, cell.column == last.column,
                        cell.row == first.row, cell.row == last.row}[side];
    };
    std::array<double, 4> fill{};
    for (const auto& [cell, pixel] : lattice) {
      for (int side = 0; side < 4; ++side) {
        const int length = 1 + (side < 2 ? last.row - first.row : last.column - first.column);
        if (on_side(cell, side)) fill[side] += 1.0 / length;
      }
    }
    const auto emptiest = static_cast<int>(std::ranges::min_element(fill) - fill.begin());
    if (fill[emptiest] > least_fill - 1e-9) {
      Lattice shifted;
      for (const auto& [cell, pixel] : lattice) shifted[cell - first] = pixel;
      return shifted;
    }
    std::erase_if(lattice, [&](const auto& entry) { return on_side(entry.first, emptiest); });
  }
  return lattice;
}

Lattice WithoutSpurs(const Lattice& lattice) {
  Lattice kept;
  for (const auto& entry : lattice) {
    const auto closes_square = [&](Cell step) {
      const Cell aside = entry.first + QuarterTurned(step);
      return lattice.contains(entry.first + step) && lattice.contains(aside) &&
             lattice.contains(aside + step);
    };
    if (std::ranges::any_of(kCellSteps, closes_square)) kept.insert(kept.end(), entry);
  }
  return kept;
}

Lattice CellsAround(const Lattice& lattice) {
  Lattice around;
  for (const auto& [cell, pixel] : lattice) {
    for (const Cell step : kCellSteps) {
      if (lattice.contains(cell + step) || around.contains(cell + step)) continue;
      if (const std::optional<Vector2d> guess = PredictCell(lattice, cell + step))
        around[cell + step] = *guess;
    }
  }
  return around;
}

bool RunsOffImage(const Lattice& lattice, ImageSize size, double room_steps) {
  const double room_px =
      room_steps * std::min(MeanStep(lattice, {1, 0}).norm(), MeanStep(lattice, {0, 1}).norm());
  const Lattice around = CellsAround(lattice);
  const auto outside = std::ranges::count_if(
      around, [&](const auto& entry) { return size.RoomPx(entry.second) < room_px; });
  // Fewer are one corner of a whole target, near the image's edge.
  constexpr int kFewestOutside = 3;
  constexpr int kAroundPerOutside = 10;
  return outside >= std::max(kFewestOutside, Count(around) / kAroundPerOutside);
}

std::optional<SquareMap> SquareMap::Of(const Lattice& lattice, Cell first) {
  std::array<Vector2d, 4> pixels;
  for (int i = 0; i < 4; first = first + kCellSteps[i++]) {
    const Vector2d* pixel = Find(lattice, first);
    if (pixel == nullptr) return std::nullopt;
    pixels[i] = *pixel;
  }
  // The diagonals meet in the square's middle, and are cut there in the ratio of their ends'
  // depths.
  Eigen::Matrix2d diagonals;
  diagonals << pixels[2] - pixels[0], pixels[1] - pixels[3];
  const Vector2d cut = diagonals.inverse() * (pixels[1] - pixels[0]);
  if (!(cut.minCoeff() > 0 && cut.maxCoeff() < 1)) return std::nullopt;
  const std::array depths = {1 - cut[0], 1 - cut[1], cut[0], cut[1]};
  SquareMap map;
  for (int i = 0; i < 4; ++i) map.corners_[i] = depths[i] * pixels[i].homogeneous();
  map.side_px_ = std::min((pixels[1] - pixels[0]).norm(), (pixels[3] - pixels[0]).norm());
  return map;
}

Vector2d SquareMap::Pixel(double across, double down) const {
  return (corners_[0] + across * (corners_[1] - corners_[0]) + down * (corners_[3] - corners_[0]))
      .hnormalized();
}

double SpanPx(const Lattice& lattice) {
  Eigen::AlignedBox2d box;
  for (const auto& [cell, pixel] : lattice) box.extend(pixel);
  return box.diagonal().norm();
}

Cell Extent(const Lattice& lattice) {
  return lattice.empty() ? Cell() : CellRange(lattice).second + Cell{1, 1};
}

Lattice QuarterTurned(const Lattice& lattice) {
  const int rows = Extent(lattice).row;
  Lattice turned;
  for (const auto& [cell, pixel] : lattice) turned[{rows - 1 - cell.row, cell.column}] = pixel;
  return turned;
}

}  // namespace ghostboard
