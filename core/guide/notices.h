#pragma once

#include "core/guide/guide_state.h"
#include "core/guide/solve_job.h"

namespace ghostboard {

// What the guide tells the operator. Each takes the state as it was before.

/// `flaw` may be empty.
std::string CapturedText(const GuideState& state, int added, const std::string& flaw);

/// The finding, if the answer is the first to show that a camera has moved or a lens has changed.
const Finding* NewChangeOfRig(const GuideState& state, const SolveAnswer& answer);

/// The gravest thing that an answer brings, or nothing.
std::string ProblemIn(const GuideState& state, const SolveAnswer& answer, bool pair_dropped,
                      std::optional<double> accuracy_um);

std::string NoResultText(const GuideState& state, const std::vector<ObservedPair>& pairs);

}  // namespace ghostboard
