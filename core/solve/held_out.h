#pragma once

#include <optional>
#include <stop_token>

#include "core/solve/bundle.h"

namespace ghostboard {

inline constexpr int kFewestPairsToHoldOut = 4;

/// The reprojection RMS of each pair's kept points under a fit that it was left out of, with only
/// its pose fitted: no flex, no slip and no weights. It is found by cross-validation in up to ten
/// folds. The sizes stay those learnt from all pairs. Empty for too few pairs.
std::optional<double> HeldOutRmsPx(const Bundle& bundle, const std::stop_token& stop);

}  // namespace ghostboard
