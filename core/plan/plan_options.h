#pragma once

#include <memory>
#include <optional>
#include <stop_token>
#include <vector>

#include "core/plan/criterion.h"
#include "core/plan/known_bench.h"
#include "core/plan/pose_space.h"

namespace ghostboard {

struct PlanOptions {
  Criterion criterion = Criterion::kShape;
  Reach reach;
  /// Poses that were skipped or not detected. Their like is not planned.
  std::vector<Pose> avoid{};
  /// By how much a hand misses a position, as a share of the distance.
  double hand_error = 0;
  std::shared_ptr<const KnownBench> bench{};  ///< No pose is planned that it speaks against.

  std::optional<Pose> from{};  ///< Where the target is. By default, as in the last pair.
  /// The share of the criterion that a second of the operator's time has to remove.
  double price_per_s = 0;
  /// Bring points to each corner of the common view that none has come near yet, if it can be done.
  bool test_corners = false;

  int pose_count = 1;  ///< Optimised together.
  /// A quick search takes a third of the time, and its pose is a few percent less good.
  bool quick = false;
  /// An earlier plan's later poses. Starting from them is several times quicker.
  std::vector<Placement> start_from{};
  std::stop_token stop{};
};

}  // namespace ghostboard
