#pragma once

#include <optional>
#include <set>
#include <stop_token>

#include "core/solve/bundle.h"
#include "core/solve/calibration.h"

namespace ghostboard {

/// What happened to the pairs on the way to a calibration.
struct SolveNotes {
  std::vector<DroppedPair> dropped_pairs;
  std::set<std::string> noisy_pairs;  ///< Given less weight.
  std::vector<Finding> findings;
  bool converged = true;
};

/// From raw views to a robustly fitted bundle with a flat target: lenses (unless `known_cameras`),
/// a PnP pose for each view, one numbering for all views, and the cameras' poses.
/// Throws InputError if too few pairs are usable.
Bundle FirstBundle(Observations observations,
                   const std::optional<std::vector<Camera>>& known_cameras, int fewest_pairs,
                   SolveNotes& notes, const std::stop_token& stop);

/// Throws InputError unless enough of the `given` pairs are used, and they tie all cameras
/// together.
void RequireEnoughPairs(const Bundle& bundle, int given, int fewest = 2);

}  // namespace ghostboard
