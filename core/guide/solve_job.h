#pragma once

#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "core/guide/guide_options.h"
#include "core/plan/planner.h"
#include "core/solve/observations.h"

namespace ghostboard {

struct SolveRequest {
  int revision = 0;  ///< Rises with every change that makes earlier answers stale.
  Observations observations;
  std::vector<Pose> skipped;
  std::shared_ptr<const Calibration> solved;  ///< If these very pairs have been solved before.
};

struct SolveAnswer {
  int revision = 0;
  std::shared_ptr<const Calibration> calibration;  ///< Null if the pairs give none.
  std::optional<Plan> plan;                        ///< Empty while the estimate is too rough.
  std::string problem;                             ///< For the operator, if something failed.
  bool saved = false;
};

/// Calibrates from the pairs so far and plans the next pose. Throws Cancelled, and nothing else
/// that the pairs can cause.
SolveAnswer SolveAndPlan(const GuideOptions& options, const SolveRequest& request,
                         const std::stop_token& stop);

}  // namespace ghostboard
