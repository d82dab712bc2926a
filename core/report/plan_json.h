#pragma once

#include <string>

#include "core/plan/planner.h"

namespace ghostboard {

/// What `plan --json` prints.
std::string PlanJson(const Calibration& calibration, const PlanOptions& options, const Plan& plan);

}  // namespace ghostboard
