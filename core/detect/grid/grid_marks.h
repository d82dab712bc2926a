#pragma once

#include "core/detect/detector.h"
#include "core/detect/pixels/blobs.h"

// Reading the marks on a plain grid. Each result is empty unless there are a few marks, as a maker
// puts there: none, or many, number nothing.

namespace ghostboard {

/// The discs in a chessboard's squares.
std::optional<MarkedGrid> DiscsInSquares(const cv::Mat& grey, const Lattice& corners);

/// The large and the hollow dots among circles. A large one is not among the result's points: its
/// centre has another bias.
std::optional<MarkedGrid> OddDots(const cv::Mat& grey, const std::map<Cell, Ellipse>& dots);

}  // namespace ghostboard
