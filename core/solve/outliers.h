#pragma once

#include <stop_token>

#include "core/solve/bundle_adjustment.h"
#include "core/solve/first_bundle.h"

namespace ghostboard {

/// Takes out what the rig cannot explain, refits robustly, and says what it did in `notes`:
/// - Pairs from before a bump of the rig stay, but as single views, for the intrinsics alone.
/// - A pair that fits far worse than the others is dropped, but its views stay as single ones if
///   each fits by itself. One that fits only somewhat worse, and still to a fraction of a pixel, is
///   given less weight.
/// Returns whether anything changed.
bool ScreenPairs(Bundle& bundle, SolveNotes& notes, const std::stop_token& stop);

/// Gaussian noise goes past this once in 270,000 points.
inline constexpr double kOutlierSigmas = 5;

/// Keeps just the points that lie within `sigmas` times the noise of their prediction. A view that
/// is noisier throughout is measured against its own noise. Returns whether any point changed
/// sides; if fewer than `fewest_changes` would, none does.
bool RejectOutliers(Bundle& bundle, double sigmas, int fewest_changes = 1);

/// Rejects outliers and adjusts in turn, until they agree. Returns whether the fit converged.
bool AdjustWithoutOutliers(Bundle& bundle, const AdjustOptions& options);

}  // namespace ghostboard
