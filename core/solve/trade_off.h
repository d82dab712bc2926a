#pragma once

#include <array>
#include <span>

#include "core/base/numbers.h"
#include "core/geometry/least_squares.h"

// An ordinary lens model cannot follow the full model everywhere, so its errors are traded against
// each other. The shape error comes first. But it does not see the epipolar geometry, by which DIC
// programs judge a calibration, nor how well the pairs fit, and may give up much of those for
// little.

namespace ghostboard {

/// What is traded: mean squared differences from the full model.
enum class Misfit {
  kShape,     ///< In the volume, in mm^2.
  kEpipolar,  ///< Of the pairs' points, in px^2.
  kPairs,     ///< The same points' pixels, less what each pair's pose absorbs.
  kFrame,     ///< Of pixels at large, as mm^2. It is small, and holds what the others leave free.
};
inline constexpr std::array kMisfits = {Misfit::kShape, Misfit::kEpipolar, Misfit::kPairs,
                                        Misfit::kFrame};
using ByMisfit = NumbersBy<Misfit, kMisfits.size()>;

/// The weights under which the least sum of squares is the best trade, to first order. `floors` are
/// the full model's own squared errors, and `readings` are in the order of kMisfits.
ByMisfit TradeOffWeights(const ByMisfit& floors, std::span<const Readings> readings);

/// For choosing between lens models: the shape error in mm, times (1 + misfit / floor)^(price / 2)
/// for the epipolar error and for the pairs'.
double TradeOffCost(const ByMisfit& floors, const ByMisfit& misfits);

}  // namespace ghostboard
