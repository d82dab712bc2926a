#pragma once

#include <optional>

#include "core/guide/solve_job.h"

namespace ghostboard {

/// The pairs still to capture: 0 when the calibration is finished.
///
/// With an accuracy to reach, that decides. Without one, the run ends between 8 and 15 pairs, once
/// the next pair would lower the shape error by less than a fifteenth. Neither ends while a finding
/// asks for more pairs, short of the most that either takes.
int PairsToGo(const Calibration& calibration, const std::optional<Plan>& plan,
              std::optional<double> accuracy_um);

}  // namespace ghostboard
