#pragma once

#include "core/detect/detector.h"

namespace ghostboard {

/// Finds a chessboard whose outermost rows and columns of corners are all at least half in view.
/// A board of any other size is reported as `other_target` or `cut_off`, never fitted in part.
/// Where the colours tell its ends apart, the square between the first four corners is dark.
Detection DetectChessboard(Pyramid& pyramid, const Target& target, Effort effort);

}  // namespace ghostboard
