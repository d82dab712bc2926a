#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>

#include "core/detect/grid/point_index.h"
#include "core/geometry/view.h"

namespace ghostboard {

/// A place in a lattice of image points.
struct Cell {
  int column = 0;
  int row = 0;

  auto operator<=>(const Cell&) const = default;
  Cell operator+(Cell other) const { return {column + other.column, row + other.row}; }
  Cell operator-(Cell other) const { return {column - other.column, row - other.row}; }
  [[nodiscard]] Eigen::Vector2i AsVector() const { return {column, row}; }
};

inline constexpr std::array<Cell, 4> kCellSteps = {{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};

/// The same place in a lattice that is numbered a quarter turn further round.
inline Cell QuarterTurned(Cell cell) { return {-cell.row, cell.column}; }

/// The image position of each cell that was found.
using Lattice = std::map<Cell, Vector2d>;

/// Whether two candidate points can be next to each other on the target.
using NeighbourTest = std::function<bool(int, int)>;

/// Grows a lattice from a seed: a point, and its neighbours along two lattice directions. Each new
/// cell is predicted from the cells beside it alone, so perspective and distortion do no harm.
/// The lattice turns from its x to its y as the image does. Points that join are marked in `taken`.
Lattice GrowLattice(const PointIndex& points, std::array<int, 3> seed,
                    const NeighbourTest& can_be_neighbours, std::vector<bool>& taken);

/// Where a cell should be, going by the cells around it.
std::optional<Vector2d> PredictCell(const Lattice& lattice, Cell cell);

/// The image step of one cell along `direction`, at a cell of the lattice.
std::optional<Vector2d> LocalStep(const Lattice& lattice, Cell cell, Cell direction);

/// The mean of LocalStep over the lattice.
Vector2d MeanStep(const Lattice& lattice, Cell direction);

inline constexpr double kLeastEdgeFill = 0.5;

/// Removes outer rows and columns that are filled less than that: they are clutter that happened to
/// line up. The first remaining column and row become 0.
Lattice Trimmed(Lattice lattice, double least_fill = kLeastEdgeFill);

/// Without the cells that are the corner of no full square. They hang on by a straight line only,
/// as clutter does.
Lattice WithoutSpurs(const Lattice& lattice);

/// A guess for each cell that is next to the lattice and not in it.
Lattice CellsAround(const Lattice& lattice);

/// Whether the lattice may go on beyond the image. A point needs that share of a step as room.
bool RunsOffImage(const Lattice& lattice, ImageSize size, double room_steps);

/// The place at that share of the way across a square, whose corners are given clockwise from its
/// first, under perspective.
class SquareMap {
 public:
  /// Empty unless the lattice has the four corners from `first` on, and they make a convex shape.
  static std::optional<SquareMap> Of(const Lattice& lattice, Cell first);

  [[nodiscard]] Vector2d Pixel(double across, double down) const;
  /// Its shorter side.
  [[nodiscard]] double SidePx() const { return side_px_; }

 private:
  std::array<Vector3d, 4> corners_;  ///< Homogeneous, each at its own depth.
  double side_px_ = 0;
};

/// The share of its points that must be seen of a target that has to be in view whole.
inline constexpr double kLeastFill = 0.7;

/// The cells as the points of a target with that many columns.
View AsView(const Lattice& lattice, int columns);

/// The diagonal of the box round its pixels.
double SpanPx(const Lattice& lattice);

/// The number of columns and rows of a lattice that starts at (0, 0).
Cell Extent(const Lattice& lattice);

/// The lattice numbered a quarter turn further round, starting at (0, 0) as before.
Lattice QuarterTurned(const Lattice& lattice);

}  // namespace ghostboard
