#pragma once

#include <opencv2/core/mat.hpp>

#include "core/detect/grid/lattice.h"

namespace ghostboard {

struct RefinedLattice {
  Lattice lattice;
  double blur_px = 0;  ///< The median over its points.
};

/// The lattice with a guess for each cell that it lacks inside its extent.
Lattice WithGapsPredicted(const Lattice& rough);

/// Fits every corner at full precision. Those that are covered or spoilt are left out.
/// `blank_share` is how much of a square is blank beside each edge: 0.5 on a plain chessboard.
RefinedLattice RefineCorners(const cv::Mat& grey, const Lattice& guesses, double blank_share);

}  // namespace ghostboard
