#pragma once

#include <stop_token>
#include <vector>

#include "core/plan/criterion.h"
#include "core/plan/pose_space.h"

namespace ghostboard {

struct PlanOptions {
  Criterion criterion = Criterion::kShape;
  Reach reach;
  /// Poses that were skipped or not detected. Their like is not planned.
  std::vector<Pose> avoid{};
  /// Plans as if the lenses had at least k1 k2 p1 p2, so that terms which the pairs so far do not
  /// call for still get tested.
  bool doubt_lens_model = false;
  /// By how much a hand misses a position, as a share of the distance.
  double hand_error = 0;

  int pose_count = 1;  ///< Optimised together.
  /// An earlier plan's later poses. Starting from them is several times quicker.
  std::vector<Placement> start_from{};
  std::stop_token stop{};
};

}  // namespace ghostboard
