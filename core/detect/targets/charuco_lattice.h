#pragma once

#include <vector>

#include "core/detect/pixels/grey_image.h"

namespace ghostboard {

/// The corners of a ChArUco board, not yet numbered. A square holds a marker if the column and the
/// row of its first corner add up to an odd number.
struct CharucoLattice {
  Lattice corners;  ///< To a few tenths of a pixel. Some may lie on the board's rim.
  double sign = 1;  ///< -1 if light and dark are exchanged.
};

/// The lattices that grow from the square blobs at one level of the pyramid, the largest first. A
/// blob is a marker, or a dark square that blur has parted from its neighbours. Each further corner
/// is predicted from those beside it and matched there, so no marker has to be readable.
std::vector<CharucoLattice> FindCharucoLattices(Pyramid& pyramid, int level, Effort effort);

}  // namespace ghostboard
