#pragma once

#include "core/detect/detector.h"

namespace ghostboard {

/// Finds the corners beside every marker that can be read, so any part of the board will do. OpenCV
/// reads the markers; the layout is told from how they adjoin, and the corners are fitted here.
/// A precise search that fails reports the size or the dictionary that does fit as `other_target`.
Detection DetectCharuco(Pyramid& pyramid, const Target& target, Effort effort);

/// The board that the markers in view make up, with a pitch of 1 mm.
std::optional<Target> GuessCharuco(Pyramid& pyramid);

}  // namespace ghostboard
