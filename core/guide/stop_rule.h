#pragma once

#include <optional>
#include <vector>

#include "core/guide/guide_options.h"
#include "core/plan/planner.h"

namespace ghostboard {

/// The most pairs that a run takes, unless an accuracy or an untested corner asks for more.
/// It is 15 for one camera or two, and 3 more for each further one.
constexpr int MostGuidedPairs(int camera_count) { return 15 + 3 * std::max(camera_count - 2, 0); }

struct Outlook {
  /// The shape error after each pose still to come. Empty when the calibration is finished.
  std::vector<double> shape_errors_um;
  /// The best that this rig and target can do, if that falls short of the accuracy asked for.
  std::optional<double> limit_um;
};

/// With an accuracy that is within reach, the run ends when it is met, after 5 to 40 pairs.
/// Otherwise it ends after PlannedPairs to MostGuidedPairs, once more poses would hardly lower the
/// shape error. The operator has been told of `announced` more, and that number changes only for a
/// clear gain. Short of the limits it does not end while a finding asks for more pairs, nor ever
/// while the plan has a corner to test.
Outlook OutlookOf(const Calibration& calibration, const std::optional<Plan>& plan, int announced,
                  std::optional<double> accuracy_um);

}  // namespace ghostboard
