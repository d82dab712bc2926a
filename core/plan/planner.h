#pragma once

#include <stop_token>
#include <vector>

#include "core/plan/criterion.h"
#include "core/plan/reach.h"

namespace ghostboard {

struct PlanOptions {
  Criterion criterion = Criterion::kShape;
  Reach reach;
  std::vector<Pose> avoid;  ///< Poses that the operator could not reach. Their like is not planned.
  /// Plans as if the lenses had at least k1 k2 p1 p2, so that terms which the pairs so far do not
  /// call for still get tested.
  bool doubt_lens_model = false;
  std::stop_token stop;
};

struct Plan {
  Pose left_from_target;
  /// The criterion at the calibration's noise, now and once that pose is captured.
  double criterion_now = 0;
  double criterion_after = 0;
  double shape_error_after_um = 0;
};

/// The pose within reach that lowers the criterion most. The same calibration always gives the same
/// plan. Throws InputError if no pose is within reach, and Cancelled when asked to stop.
Plan PlanNextPose(const Calibration& calibration, const PlanOptions& options);

}  // namespace ghostboard
