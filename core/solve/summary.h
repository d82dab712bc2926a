#pragma once

#include "core/solve/bundle.h"
#include "core/solve/calibration.h"

namespace ghostboard {

/// A fitted bundle's errors and uncertainty. `all` is the same bundle with its outliers still in.
/// The volume, the dropped pairs and the findings are left for the caller.
Calibration Summarise(const Bundle& fitted, const Bundle& all);

}  // namespace ghostboard
