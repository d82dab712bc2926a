#pragma once

#include <optional>

#include "core/solve/bundle.h"

namespace ghostboard {

struct Bump {
  int first_pair_after = 0;  ///< An index into the bundle's pairs.
  Pose right_from_left_after;
  double angle_deg = 0;
};

/// Looks for the moment at which the cameras moved against each other: a split of the pairs, with
/// at least two on each side, such that two relative poses explain what one cannot, and what
/// leaving out the worst single pair cannot either.
std::optional<Bump> FindBump(const Bundle& bundle);

}  // namespace ghostboard
