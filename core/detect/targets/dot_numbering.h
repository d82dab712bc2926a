#pragma once

#include <map>
#include <optional>

#include "core/detect/grid/lattice.h"
#include "core/target/target.h"

namespace ghostboard {

/// Which point of a target each cell of a lattice of dots is.
struct DotNumbering {
  Target target;  ///< As far as the lattice shows it.
  std::map<Cell, int> ids;
};

/// Numbers a DIC target by its three hollow dots, and reads its layout from them.
/// `hollowness` has every cell of the lattice.
std::optional<DotNumbering> NumberByMarkers(const std::map<Cell, double>& hollowness,
                                            const Target& given);

/// Numbers a whole symmetric or asymmetric circle grid. If it is not the size of the given one, the
/// result has the size that it is.
std::optional<DotNumbering> NumberCircleGrid(const Lattice& lattice, const Target& given);

}  // namespace ghostboard
