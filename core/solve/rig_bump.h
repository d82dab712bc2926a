#pragma once

#include <optional>

#include "core/solve/bundle.h"

namespace ghostboard {

struct Bump {
  int first_pair_after = 0;  ///< An index into the bundle's pairs.
  Rig rig_after;
  /// Against the others, or all if no one camera explains it. Of two, it may be either.
  CameraSet moved;
  double angle_deg = 0;
  std::optional<int> changed_lens{};  ///< The side, if a move of the cameras does not explain it.
  double focal_change = 0;            ///< As a share of that lens's focal length.
  double scale_change = 0;  ///< The share by which all baselines grew, if that alone explains it.
};

/// Looks for the moment at which the cameras moved against each other, or a lens was refocused: a
/// split of the pairs, with at least two on each side, such that two rigs explain what one cannot,
/// and what leaving out the worst single pair cannot either.
std::optional<Bump> FindBump(const Bundle& bundle);

}  // namespace ghostboard
