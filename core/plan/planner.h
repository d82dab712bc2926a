#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/plan/plan_options.h"
#include "core/solve/calibration.h"

namespace ghostboard {

struct Plan {
  Pose left_from_target;  ///< The next pose.
  CameraSet cameras;      ///< Those that are to see it.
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
  /// Likewise, the share of the criterion that such a pair would remove on top of all the poses.
  std::function<double(const Pose&)> extra_gain;

  /// How many of the poses it takes to test every corner that any of them does.
  int poses_for_corners = 0;
  std::shared_ptr<const KnownBench> bench;  ///< As it was planned for. It may be null.
};

/// The poses within reach that together lower the criterion most for their time, in the
/// quickest order. The same input always gives the same plan.
/// The calibration must be assessed. Throws InputError if no pose is within reach, and Cancelled
/// when asked to stop.
Plan PlanPoses(const Calibration& calibration, const PlanOptions& options);

}  // namespace ghostboard
