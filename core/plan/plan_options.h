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
  /// By how much a hand misses a position, as a share of the distance.
  double hand_error = 0;

  int pose_count = 1;  ///< Optimised together.
  /// A quick search takes a third of the time, and its pose is a few percent less good.
  bool quick = false;
  /// An earlier plan's later poses. Starting from them is several times quicker.
  std::vector<Placement> start_from{};
  std::stop_token stop{};
};

}  // namespace ghostboard
