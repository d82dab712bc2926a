#pragma once

#include "core/solve/bundle.h"

namespace ghostboard {

/// What separate calibrations know of their cameras, as one belief. Null unless all state their
/// errors.
std::shared_ptr<const LensBelief> JoinBeliefs(const std::vector<LensBelief>& beliefs);

}  // namespace ghostboard
