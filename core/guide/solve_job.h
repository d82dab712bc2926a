#pragma once

#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "core/guide/guide_options.h"
#include "core/guide/stop_rule.h"
#include "core/guide/survey.h"
#include "core/solve/observations.h"

namespace ghostboard {

struct SolveRequest {
  int revision = 0;  ///< Rises with every change that makes earlier answers stale.
  Observations observations;
  std::vector<Pose> avoid{};
  std::vector<Placement> planned_later{};       ///< By the last plan.
  std::shared_ptr<const Calibration> solved{};  ///< If these very pairs have been solved before.
  int ease = 0;  ///< How many times an easier pose has been asked for since the last pair.
  std::optional<Region> region{};  ///< As it now is, whatever the options say.
  /// A result without the last pair or two. With it, the answer may be provisional.
  std::shared_ptr<const Calibration> earlier{};
  bool carry_on = false;  ///< The run goes on even if the result is good enough.
  /// The poses to come, as the operator has been told. By default, up to PlannedPairs.
  std::optional<int> announced{};
  /// With it, the plan keeps to what is known of the bench, and counts the operator's time.
  std::shared_ptr<const Survey> survey{};
  bool wedged = false;  ///< The ghost is then to lead back to where the first pair was.
};

struct SolveAnswer {
  int revision = 0;
  std::shared_ptr<const Calibration> calibration;  ///< Null if the pairs give none; rough from one.
  std::optional<Plan> plan;                        ///< Empty while the estimate is too rough.
  Outlook outlook;
  std::string problem;  ///< For the operator, if something failed.
  bool saved = false;
  /// The calibration only counts the last pair in its uncertainty. It has yet to be solved.
  bool provisional = false;
};

/// Calibrates as a guided run does: from one pair or more, and without the held-out error.
Calibration SolveGuided(const GuideOptions& options, const Observations& observations,
                        const std::stop_token& stop);

/// Calibrates from the pairs so far and plans the next poses. The run does not end while a corner
/// of the view that is within reach has not been tested. Throws Cancelled, and nothing else that
/// the pairs can cause.
SolveAnswer SolveAndPlan(const GuideOptions& options, const SolveRequest& request,
                         const std::stop_token& stop);

/// Whether the answer's calibration is provisional, or lacks a held-out error that it could have.
bool NeedsRefining(const SolveAnswer& answer);
/// That calibration, whole. Throws as Calibrate does.
std::shared_ptr<const Calibration> Refined(const GuideOptions& options, const SolveRequest& request,
                                           const SolveAnswer& answer, const std::stop_token& stop);

}  // namespace ghostboard
