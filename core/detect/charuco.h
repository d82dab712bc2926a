#pragma once

#include "core/detect/detector.h"

namespace ghostboard {

/// Finds the corners beside every marker that can be read, so any part of the board will do. OpenCV
/// reads the markers; the layout is told from how they adjoin, and the corners are fitted here.
/// A precise search that fails reports the size or the dictionary that does fit as `other_target`.
Detection DetectCharuco(Pyramid& pyramid, const Target& target, Effort effort);

}  // namespace ghostboard
