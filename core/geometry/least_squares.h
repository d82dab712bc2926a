#pragma once

#include <optional>
#include <utility>

#include "core/geometry/levenberg_marquardt.h"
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
  constexpr DampingSchedule kSchedule{
      .most_trials = 60, .first = 1e-11, .after_success = 0.3, .after_failure = 30, .most = 1e6};
  struct Linearised {
    Readings readings;
    double squared_error;
  };
  const auto linearise = [&](const State& at) {
    Readings readings = read(at);
    const double squared_error = readings.values.squaredNorm();
    return Linearised{std::move(readings), squared_error};
  };
  const auto propose = [&](const State& from, const Linearised& at,
                           double damping) -> std::optional<State> {
    Eigen::MatrixXd normal_matrix = Gram(at.readings.slopes);
    normal_matrix.diagonal() *= 1 + damping;
    const Eigen::VectorXd descent = -Times(at.readings.slopes, at.readings.values);
    const std::optional<Eigen::MatrixXd> step = SolvePositiveDefinite(normal_matrix, descent);
    if (!step || !(step->col(0).dot(descent) > tolerance * at.squared_error)) return std::nullopt;
    return stepped(from, step->col(0));
  };
  return LevenbergMarquardt(std::move(state), linearise, propose, kSchedule).first;
}

}  // namespace ghostboard
