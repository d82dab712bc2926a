#pragma once

#include <optional>

#include "core/solve/calibration.h"

namespace ghostboard {

/// An assessed calibration with one more pair counted in its uncertainty, in a tenth of the time
/// that solving again takes. Its estimates stay, so it is good for planning from and for nothing
/// else.
///
/// Empty unless the observations are the calibration's own and one more, the calibration is
/// settled, and it predicts that pair about as well as it fits its own.
std::optional<Calibration> WithOneMorePair(const Calibration& calibration,
                                           const Observations& observations);

}  // namespace ghostboard
