#pragma once

#include <optional>

#include "core/solve/block_equations.h"
#include "core/solve/layout.h"

namespace ghostboard {

/// Residuals beyond this many pixels count less and less (Cauchy's loss). If it is empty, the loss
/// is the square.
using RobustScale = std::optional<double>;

/// The loss of the kept points' weighted residuals, in square pixels.
double ReprojectionLoss(const Bundle& bundle, RobustScale robust_px);

/// That loss as a quadratic in a step of the bundle's parameters, by Gauss and Newton. The priors
/// are not in it.
BlockEquations Linearise(const Bundle& bundle, const BundleLayout& layout,
                         RobustScale robust_px = std::nullopt);

}  // namespace ghostboard
