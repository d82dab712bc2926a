#pragma once

#include <optional>
#include <vector>

#include "core/guide/guide_options.h"
#include "core/plan/planner.h"

namespace ghostboard {

struct Outlook {
  /// The shape error after each pair still to capture. Empty when the calibration is finished.
  std::vector<double> shape_errors_um;
  /// The best that this rig and target can do, if that falls short of the accuracy asked for.
  std::optional<double> limit_um;
};

/// With an accuracy that is within reach, the run ends when it is met, after 5 to 40 pairs.
/// Otherwise it ends after 8 to 15, once the next pair would lower the shape error by less than 7
/// %. Short of those limits it does not end while a finding asks for more pairs.
Outlook OutlookOf(const Calibration& calibration, const std::optional<Plan>& plan,
                  std::optional<double> accuracy_um);

}  // namespace ghostboard
