#pragma once

#include "core/plan/free_space.h"
#include "core/plan/visibility.h"

namespace ghostboard {

/// What speaks against a pose, the least first.
enum class Hindrance { kNone, kUnseen, kSolid };

/// What tracking the target has shown of the bench.
struct KnownBench {
  FreeSpace space;
  Visibility visibility;

  /// Whether a ghost may stand there. A route's later poses are judged from the present place too,
  /// as they are planned again before they are shown.
  [[nodiscard]] bool Admits(const Pose& left_from_target) const {
    return space.Holds(left_from_target, /*misses=*/1) && space.IsOpenTo(left_from_target) &&
           visibility.Expects(left_from_target);
  }
  /// A pose that is only passed through needs less room to spare.
  [[nodiscard]] Hindrance OnTheWay(const Pose& left_from_target) const {
    if (!space.Holds(left_from_target, /*misses=*/0.3)) return Hindrance::kSolid;
    return visibility.Expects(left_from_target) ? Hindrance::kNone : Hindrance::kUnseen;
  }
};

}  // namespace ghostboard
