#pragma once

#include <Eigen/Core>

#include <bit>
#include <map>
#include <optional>
#include <vector>

#include "core/base/numbers.h"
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

/// Sets the model's kMean and kSwing, in which it is linear, to suit the patch.
template <typename Model>
void MatchGreyLevels(const std::vector<PatchPixel>& patch, PatchParameters& parameters) {
  parameters[Model::kMean] = 0;
  parameters[Model::kSwing] = 1;
  const Model unit(parameters);
  PatchParameters unused;
  Eigen::Matrix2d normal_matrix = Eigen::Matrix2d::Zero();
  Vector2d right_side = Vector2d::Zero();
  for (const PatchPixel& pixel : patch) {
    const Vector2d basis(1, unit(pixel, unused));
    normal_matrix += basis * basis.transpose();
    right_side += basis * pixel.grey;
  }
  parameters.segment<2>(Model::kMean) = (normal_matrix.inverse() * right_side).cast<float>();
}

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

  if (Count(patch) < kPatchParameterCount) return std::nullopt;
  MatchGreyLevels<Model>(patch, parameters);
  double total_weight = 0;
  for (const PatchPixel& pixel : patch) total_weight += pixel.weight;
  Equations current = linearise(parameters);
  double damping = 1e-4;
  for (int iteration = 0; iteration < 20; ++iteration) {
    Eigen::MatrixXd damped = current.information.template cast<double>();
    damped.diagonal() = damped.diagonal().array() * (1 + damping) + 1e-9;
    // As the lens's blur goes to zero so does its derivative, and its steps would run wild.
    damped(Model::kBlur, Model::kBlur) += 0.01 * damped(0, 0);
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
  return PatchFit{parameters, std::sqrt(current.squared_error / total_weight)};
}

/// Whether a fit moved so little that the window which it was given suits it.
inline bool WindowHasSettled(double shift_px, double window_blur_px, double fitted_blur_px) {
  return shift_px < 0.15 * std::max(1.0, fitted_blur_px) &&
         std::abs(fitted_blur_px - window_blur_px) < 0.2 + 0.25 * window_blur_px;
}

/// Fits each of a target's points by `fit(guess, median blur so far)`. Returns the good fits and
/// their median blur. A finger or a glint shows as a misfit far above that of the other points.
template <typename Key, typename Guess, typename Fitter>
auto FitAll(const std::map<Key, Guess>& guesses, const Fitter& fit) {
  using Fit = typename std::invoke_result_t<Fitter, Guess, std::optional<double>>::value_type;
  std::map<Key, Fit> fits;
  std::vector<double> misfits;
  std::vector<double> blurs;
  std::optional<double> usual_blur_px;
  for (const auto& [key, guess] : guesses) {
    const std::optional<Fit> result = fit(guess, usual_blur_px);
    if (!result) continue;
    fits.emplace(key, *result);
    misfits.push_back(result->misfit);
    blurs.push_back(result->blur_px);
    if (std::has_single_bit(blurs.size())) usual_blur_px = Median(blurs);
  }
  if (fits.empty()) return std::pair(fits, 0.0);
  const double worst_misfit = std::clamp(3 * Median(misfits), 0.08, 0.4);
  std::erase_if(fits, [&](const auto& entry) { return !(entry.second.misfit <= worst_misfit); });
  return std::pair(fits, Median(blurs));
}

}  // namespace ghostboard
