#pragma once

#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "core/guide/guide_options.h"
#include "core/guide/stop_rule.h"
#include "core/solve/observations.h"

namespace ghostboard {

struct SolveRequest {
  int revision = 0;  ///< Rises with every change that makes earlier answers stale.
  Observations observations;
  std::vector<Pose> avoid;
  std::vector<Placement> planned_later;       ///< By the last plan.
  std::shared_ptr<const Calibration> solved;  ///< If these very pairs have been solved before.
  int ease = 0;  ///< How many times an easier pose has been asked for since the last pair.
};

struct SolveAnswer {
  int revision = 0;
  std::shared_ptr<const Calibration> calibration;  ///< Null if the pairs give none; rough from one.
  std::optional<Plan> plan;                        ///< Empty while the estimate is too rough.
  Outlook outlook;
  std::string problem;  ///< For the operator, if something failed.
  bool saved = false;
};

/// How a guided run plans from a sound estimate: all its remaining poses, for a hand that misses.
PlanOptions PlanOptionsFor(const GuideOptions& options, const Calibration& calibration);

/// Calibrates from the pairs so far and plans the next poses. The run does not end while a corner
/// of the view that is within reach has not been tested. Throws Cancelled, and nothing else that
/// the pairs can cause.
SolveAnswer SolveAndPlan(const GuideOptions& options, const SolveRequest& request,
                         const std::stop_token& stop);

}  // namespace ghostboard
