#pragma once

#include <stop_token>

#include "core/solve/first_bundle.h"

namespace ghostboard {

/// Takes out what the rig cannot explain, refits robustly, and says what it did in `notes`:
/// - Pairs from before a bump of the rig stay, but as single views, for the intrinsics alone.
/// - A pair that fits far worse than the others is dropped. One that fits only somewhat worse, and
///   still to a fraction of a pixel, is given less weight.
/// Returns whether anything changed.
bool ScreenPairs(Bundle& bundle, SolveNotes& notes, const std::stop_token& stop);

/// The bundle without the points that lie more than `sigmas` times the noise from their prediction.
/// A view that is noisier throughout is measured against its own noise.
Bundle WithoutOutliers(Bundle bundle, double sigmas);

}  // namespace ghostboard
