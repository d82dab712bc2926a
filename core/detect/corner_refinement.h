#pragma once

#include <opencv2/core/mat.hpp>

#include "core/detect/lattice.h"

namespace ghostboard {

struct RefinedLattice {
  Lattice lattice;
  double blur_px = 0;  ///< The median over its points.
};

/// Fits every corner of a chessboard at full precision, also those missing from `rough`. Corners
/// that are covered or spoilt are left out.
RefinedLattice RefineChessboard(const cv::Mat& grey, const Lattice& rough);

}  // namespace ghostboard
