#pragma once

#include <algorithm>
#include <optional>

#include "core/geometry/linear_algebra.h"

namespace ghostboard {

/// Some residuals, and their derivatives by some parameters.
struct Readings {
  Eigen::VectorXd values;
  Eigen::MatrixXd slopes;  ///< A column for each residual.
};

/// Levenberg and Marquardt's method for a small, dense problem. `read(state)` gives the Readings,
/// and `stepped(state, step)` another state. It ends when a step promises to lower the sum of
/// squares by less than the share `tolerance`.
template <typename State, typename Read, typename Stepped>
State MinimiseSquares(State state, const Read& read, const Stepped& stepped, double tolerance) {
  constexpr int kMostIterations = 60;
  Readings current = read(state);
  double damping = 1e-11;
  for (int iteration = 0; iteration < kMostIterations && damping < 1e6; ++iteration) {
    Eigen::MatrixXd normal_matrix = Gram(current.slopes);
    normal_matrix.diagonal() *= 1 + damping;
    const Eigen::VectorXd descent = -Times(current.slopes, current.values);
    const std::optional<Eigen::MatrixXd> step = SolvePositiveDefinite(normal_matrix, descent);
    const double squares = current.values.squaredNorm();
    if (!step || !(step->col(0).dot(descent) > tolerance * squares)) break;
    State trial = stepped(state, step->col(0));
    Readings at_trial = read(trial);
    const bool better = at_trial.values.squaredNorm() < squares;
    damping *= better ? 0.3 : 30;
    if (!better) continue;
    state = std::move(trial);
    current = std::move(at_trial);
  }
  return state;
}

}  // namespace ghostboard
