#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>

#include "core/detect/point_index.h"
#include "core/geometry/view.h"

namespace ghostboard {

/// A place in a lattice of image points.
struct Cell {
  int column = 0;
  int row = 0;

  auto operator<=>(const Cell&) const = default;
  Cell operator+(Cell other) const { return {column + other.column, row + other.row}; }
  Cell operator-(Cell other) const { return {column - other.column, row - other.row}; }
};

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

/// Removes outer rows and columns that are filled less than that: they are clutter that happened to
/// line up. The first remaining column and row become 0.
Lattice Trimmed(Lattice lattice, double least_fill);

/// The share of its points that must be seen of a target that has to be in view whole.
inline constexpr double kLeastFill = 0.7;

/// The cells as the points of a target with that many columns.
View AsView(const Lattice& lattice, int columns);

/// The number of columns and rows of a lattice that starts at (0, 0).
Cell Extent(const Lattice& lattice);

/// The lattice numbered a quarter turn further round, starting at (0, 0) as before.
Lattice QuarterTurned(const Lattice& lattice);

}  // namespace ghostboard
