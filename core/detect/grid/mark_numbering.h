#pragma once

#include <span>

#include "core/detect/detector.h"

namespace ghostboard {

/// Gives a view to the detections of a plain grid that runs off the image, where its marks tell
/// which point is which. The marks' layout is read from all the detections together.
///
/// Marks that look the same when turned number a view only up to that symmetry. The grid is
/// then centred on them, which costs it the points that have no opposite, so that the solver can
/// settle the symmetry as it does for any plain target. Returns the number of marks, or 0 if
/// nothing was changed.
int NumberByMarks(const Target& given, std::span<Detection> detections);

}  // namespace ghostboard
