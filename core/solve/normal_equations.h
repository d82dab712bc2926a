#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/solve/bundle.h"

// The bundle's squared error as a quadratic in a step of its parameters, with each target pose
// eliminated by its Schur complement. Covariance, held-out error and the tests for a bumped rig all
// come from these, without another non-linear fit.

namespace ghostboard {

/// error(step) = value + 2 gradient . step + step . information step, in square pixels.
/// The parameters are the rig's, followed by the target shape's if there are more.
struct Quadratic {
  explicit Quadratic(Eigen::Index size = kRigParameterCount)
      : information(Eigen::MatrixXd::Zero(size, size)), gradient(Eigen::VectorXd::Zero(size)) {}

  Quadratic& operator+=(const Quadratic& other);
  Quadratic& operator-=(const Quadratic& other);
  [[nodiscard]] double At(const Eigen::VectorXd& step) const;

  /// The step with the least error when only the `free` parameters may differ from `held`.
  /// Empty if the data do not determine them.
  [[nodiscard]] std::optional<Eigen::VectorXd> BestStep(const std::vector<int>& free,
                                                        Eigen::VectorXd held) const;
  /// The least error when the `free` parameters move and the others stay. Infinite if undetermined.
  [[nodiscard]] double Least(const std::vector<int>& free) const;

  Eigen::MatrixXd information;
  Eigen::VectorXd gradient;
  double value = 0;
};

enum class ShapeIs { kHeld, kEstimated };

/// The sum over some of the bundle's pairs of A - C B^-1 C^T and its gradient.
Quadratic PairEquations(const Bundle& bundle, std::span<const int> pairs, ShapeIs shape);

/// The priors on the lenses and the shape, and the constraint that the pitch sets the scale.
Quadratic PriorEquations(const Bundle& bundle, ShapeIs shape);

/// All pairs and the priors, with the shape estimated.
Quadratic BundleEquations(const Bundle& bundle);

/// The best shape for any step of the rig: shape step = offset + slope * rig step.
struct ShapeResponse {
  Eigen::VectorXd offset;
  Eigen::MatrixXd slope;
};

std::optional<ShapeResponse> BestShape(const Quadratic& equations);

/// A quadratic in the rig's parameters alone, with the shape following them.
Quadratic WithShapeFollowing(const Quadratic& equations, const ShapeResponse& shape);

}  // namespace ghostboard
