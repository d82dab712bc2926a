#pragma once

#include <optional>
#include <vector>

#include "core/solve/block_equations.h"
#include "core/solve/layout.h"

namespace ghostboard {

/// A rational model's denominator all but cancels against its numerator, along a curved valley.
/// Beside a field, which can do its work, it is held while fitting. It is as uncertain as ever.
enum class PriorFor { kFitting, kUncertainty };

/// What is believed of a bundle's parameters before its pairs are seen: a Gaussian whose covariance
/// K is block diagonal, and a sum of fixed parts and of one part for each effect.
struct Prior {
  /// Throws InputError if given intrinsics come with a covariance that is none.
  Prior(const Bundle& bundle, const BundleLayout& layout, PriorFor use = PriorFor::kFitting);

  /// Adds noise^2 times the cost, so that the sum stays in square pixels.
  void AddTo(BlockEquations& equations, double noise_px) const;
  /// d^T K^-1 d, where d is the deviation from the mean after the step.
  [[nodiscard]] double Cost(const Eigen::VectorXd& step) const;
  /// The same belief, about the parameters after the step.
  [[nodiscard]] Prior After(const Eigen::VectorXd& step) const;

  /// A parameter that is independent of all others.
  struct Single {
    int index = 0;
    double deviation = 0;
    double variance = 0;
    std::optional<Effect> effect{};
  };
  std::vector<Single> singles;

  /// Some parameters of the lenses that are not.
  struct Joint {
    /// What one effect adds to the covariance of some of them, counted from the first.
    struct Part {
      Effect effect;
      Span span;
      Eigen::MatrixXd covariance;
    };

    Span span;
    Eigen::VectorXd deviation;
    Eigen::MatrixXd information{};
    std::vector<Part> parts{};
  };
  std::vector<Joint> joints;
};

/// The covariance of one camera's field under these sizes.
Eigen::MatrixXd FieldPrior(ImageSize size, const ByEffect& sizes);

}  // namespace ghostboard
