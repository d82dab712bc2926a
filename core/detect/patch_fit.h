#pragma once

#include <Eigen/Core>

#include <optional>
#include <vector>

#include "core/geometry/linear_algebra.h"

// Least squares of a model's grey levels against a patch of pixels.

namespace ghostboard {

struct PatchPixel {
  float x = 0;  ///< From the middle of the patch.
  float y = 0;
  float grey = 0;
  float weight = 1;
};

/// Parameters are padded to this many, which suits vector instructions.
inline constexpr int kPatchParameterCount = 12;
using PatchParameters = Eigen::Matrix<float, kPatchParameterCount, 1>;

struct PatchFit {
  PatchParameters parameters;
  double rms = 0;
};

/// Levenberg-Marquardt until the first two parameters, the position, settle. `Model` is built from
/// the parameters; called with a pixel, it returns the grey level and fills in its derivatives.
template <typename Model>
std::optional<PatchFit> FitPatch(const std::vector<PatchPixel>& patch, PatchParameters parameters) {
  using Normal = Eigen::Matrix<float, kPatchParameterCount, kPatchParameterCount>;
  struct Equations {
    Normal information = Normal::Zero();
    PatchParameters gradient = PatchParameters::Zero();
    double squared_error = 0;
  };
  const auto linearise = [&](const PatchParameters& at) {
    const Model model(at);
    Equations equations;
    PatchParameters slope = PatchParameters::Zero();
    for (const PatchPixel& pixel : patch) {
      const float residual = model(pixel, slope) - pixel.grey;
      const PatchParameters weighted = pixel.weight * slope;
      // The lower triangle is enough; whole groups of four keep it vectorised.
      for (int i = 0; i < 4; ++i) equations.information.col(i) += weighted * slope[i];
      for (int i = 4; i < 8; ++i)
        equations.information.col(i).template tail<8>() += weighted.tail<8>() * slope[i];
      for (int i = 8; i < 12; ++i)
        equations.information.col(i).template tail<4>() += weighted.tail<4>() * slope[i];
      equations.gradient += weighted * residual;
      equations.squared_error += pixel.weight * residual * residual;
    }
    return equations;
  };

  double total_weight = 0;
  for (const PatchPixel& pixel : patch) total_weight += pixel.weight;
  Equations current = linearise(parameters);
  double damping = 1e-4;
  for (int iteration = 0; iteration < 20; ++iteration) {
    Eigen::MatrixXd damped = current.information.template cast<double>();
    damped.diagonal() = damped.diagonal().array() * (1 + damping) + 1e-9;
    const std::optional<Eigen::MatrixXd> solution =
        SolvePositiveDefinite(std::move(damped), current.gradient.template cast<double>());
    if (!solution) return std::nullopt;
    const PatchParameters step = -solution->cast<float>();
    const double gain = -step.dot(current.gradient);
    if (step.head<2>().norm() < 2e-3F && gain < 0.02 * current.squared_error + 1e-9) {
      return PatchFit{parameters + step, std::sqrt(current.squared_error / total_weight)};
    }
    const Equations trial = linearise(parameters + step);
    if (trial.squared_error < current.squared_error) {
      parameters += step;
      current = trial;
      damping /= 4;
    } else {
      damping = std::max(10 * damping, 0.1);
    }
  }
  return std::nullopt;
}

}  // namespace ghostboard
