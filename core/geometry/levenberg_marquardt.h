#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

namespace ghostboard {

/// How the damping changes from one trial step to the next.
struct DampingSchedule {
  int most_trials = 0;
  double first = 0;
  double after_success = 1;  ///< Its factor when a step has lowered the error.
  double after_failure = 1;
  double least_after_failure = 0;
  double most = std::numeric_limits<double>::infinity();  ///< The search ends there.
};

/// The outer loop of Levenberg and Marquardt's method, whose step solves
///
///   (J^T J + damping diag(J^T J)) step = -J^T r.
///
/// The algebra is the caller's, so that each problem keeps its own sizes and precision.
/// `linearise(state)` gives equations that have a `squared_error`. `propose(state, equations,
/// damping)` gives the state after that step, or nothing to end the search. Returns the best state
/// and its squared error.
template <typename State, typename Linearise, typename Propose>
std::pair<State, double> LevenbergMarquardt(State state, const Linearise& linearise,
                                            const Propose& propose,
                                            const DampingSchedule& schedule) {
  auto current = linearise(state);
  double damping = schedule.first;
  for (int count = 0; count < schedule.most_trials && damping < schedule.most; ++count) {
    std::optional<State> trial = propose(state, current, damping);
    if (!trial) break;
    auto at_trial = linearise(*trial);
    if (at_trial.squared_error < current.squared_error) {
      state = std::move(*trial);
      current = std::move(at_trial);
      damping *= schedule.after_success;
    } else {
      damping = std::max(damping * schedule.after_failure, schedule.least_after_failure);
    }
  }
  return {std::move(state), current.squared_error};
}

}  // namespace ghostboard
