#pragma once

#include "core/detect/detector.h"

namespace ghostboard {

/// Finds the lattice of corners and numbers it by the markers in its squares, so any part of the
/// board will do. The layout, the first marker, the markers' size, and whether the board is
/// mirrored or a negative are all read from the image. A precise search that fails reports the size
/// or the dictionary that does fit as `other_target`.
Detection DetectCharuco(Pyramid& pyramid, const Target& target, Effort effort);

/// The board that the markers in view make up, with a pitch of 1 mm.
std::optional<Target> GuessCharuco(Pyramid& pyramid, Effort effort);

}  // namespace ghostboard
