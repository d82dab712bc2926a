#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/plan/plan_options.h"
#include "core/solve/calibration.h"

namespace ghostboard {

struct Plan {
  Pose left_from_target;  ///< The next pose.
  std::vector<Placement> later;

  /// Now and once the next pose is captured: the squared shape error in mm^2, or the trace.
  double criterion_now = 0;
  double criterion_after = 0;
  double corrected_error_after_um = 0;
  /// The shape error after the next pose, and after each later one.
  std::vector<double> shape_errors_um;

  /// What a pair in some other pose would gain, given the later poses, as a share of what the next
  /// pose gains. It is safe to call from any thread, for as long as the plan exists.
  std::function<double(const Pose&)> share_of_gain;
};

/// The poses within reach that together lower the criterion most, in the order that makes the
/// shortest way from the last pair. The same input always gives the same plan.
/// The calibration must be assessed. Throws InputError if no pose is within reach, and Cancelled
/// when asked to stop.
Plan PlanPoses(const Calibration& calibration, const PlanOptions& options);

/// The best pose that brings points to a corner of the common view which none has come near yet.
/// Empty if there is no such corner, or none within reach.
std::optional<Plan> PlanCornerTest(const Calibration& calibration, const PlanOptions& options);

}  // namespace ghostboard
