#pragma once

#include <Eigen/Core>

#include <bit>
#include <map>
#include <optional>
#include <vector>

#include "core/base/numbers.h"
#include "core/detect/fit/edge_profile.h"
#include "core/geometry/levenberg_marquardt.h"
#include "core/geometry/linear_algebra.h"

// Least squares of a model's grey levels against a patch of pixels.

namespace ghostboard {

/// Pixels in groups of four. The last group is filled up with pixels of no weight.
class Patch {
 public:
  struct Group {
    Quad x = Quad::Zero();  ///< From the middle of the patch.
    Quad y = Quad::Zero();
    Quad grey = Quad::Zero();
    Quad weight = Quad::Zero();
  };

  Patch() { groups_.reserve(256); }

  void Add(const Vector2d& offset, float grey, double weight) {
    const int lane = count_++ % 4;
    if (lane == 0) groups_.emplace_back();
    Group& group = groups_.back();
    group.x[lane] = static_cast<float>(offset.x());
    group.y[lane] = static_cast<float>(offset.y());
    group.grey[lane] = grey;
    group.weight[lane] = static_cast<float>(weight);
  }
  [[nodiscard]] const std::vector<Group>& Groups() const { return groups_; }
  [[nodiscard]] int PixelCount() const { return count_; }

 private:
  std::vector<Group> groups_;
  int count_ = 0;
};

/// As many as the largest model has.
inline constexpr int kPatchParameterCount = 10;
using PatchParameters = Eigen::Matrix<float, kPatchParameterCount, 1>;
using PatchSlopes = std::array<Quad, kPatchParameterCount>;

struct PatchFit {
  PatchParameters parameters;
  double rms = 0;
};

/// Sets the model's kMean and kSwing, in which it is linear, to suit the patch.
template <typename Model>
void MatchGreyLevels(const Patch& patch, PatchParameters& parameters) {
  parameters[Model::kMean] = 0;
  parameters[Model::kSwing] = 1;
  const Model unit(parameters);
  PatchSlopes unused;
  // The normal equations of grey = mean + swing * edge: the sums of 1, e, e^2, grey and e grey.
  Eigen::Array<float, 4, 5> sums = Eigen::Array<float, 4, 5>::Zero();
  for (const Patch::Group& group : patch.Groups()) {
    const Quad edge = unit(group, unused);
    sums.col(0) += group.weight;
    sums.col(1) += group.weight * edge;
    sums.col(2) += group.weight * edge * edge;
    sums.col(3) += group.weight * group.grey;
    sums.col(4) += group.weight * edge * group.grey;
  }
  const Eigen::Array<double, 1, 5> sum = sums.cast<double>().colwise().sum();
  parameters.segment<2>(Model::kMean) =
      (Eigen::Matrix2d{{sum[0], sum[1]}, {sum[1], sum[2]}}.inverse() * Vector2d(sum[3], sum[4]))
          .cast<float>();
}

struct PatchEquations {
  Eigen::MatrixXd information;  ///< Its lower triangle.
  Eigen::VectorXd gradient;
  double squared_error = 0;
};

template <typename Model>
PatchEquations LinearisePatch(const Patch& patch, const PatchParameters& at) {
  constexpr int kCount = Model::kCount;
  const Model model(at);
  std::array<Quad, kCount*(kCount + 1) / 2> information;
  information.fill(Quad::Zero());
  PatchSlopes gradient;
  gradient.fill(Quad::Zero());
  Quad squared_error = Quad::Zero();
  PatchSlopes slope;
  for (const Patch::Group& group : patch.Groups()) {
    const Quad residual = model(group, slope) - group.grey;
    squared_error += group.weight * residual * residual;
#pragma GCC unroll 10
    for (int i = 0; i < kCount; ++i) {
      const Quad weighted = group.weight * slope[i];
      gradient[i] += weighted * residual;
#pragma GCC unroll 10
      for (int j = 0; j <= i; ++j) information[i * (i + 1) / 2 + j] += weighted * slope[j];
    }
  }
  PatchEquations equations{.information = Eigen::MatrixXd::Zero(kCount, kCount),
                           .gradient = Eigen::VectorXd::Zero(kCount),
                           .squared_error = squared_error.sum()};
  for (int i = 0; i < kCount; ++i) {
    equations.gradient[i] = gradient[i].sum();
    for (int j = 0; j <= i; ++j)
      equations.information(i, j) = information[i * (i + 1) / 2 + j].sum();
  }
  return equations;
}

/// Levenberg-Marquardt until the first two parameters, the position, settle. `Model` is built from
/// the parameters; called with a group, it returns the grey levels and fills in their derivatives.
template <typename Model>
std::optional<PatchFit> FitPatch(const Patch& patch, PatchParameters parameters) {
  constexpr int kFewestPixels = 12;
  constexpr DampingSchedule kSchedule{.most_trials = 20,
                                      .first = 1e-4,
                                      .after_success = 0.25,
                                      .after_failure = 10,
                                      .least_after_failure = 0.1};
  // A step ends the fit if it is this short, and promises less than this share of the error.
  constexpr float kSettledPx = 5e-3F;
  constexpr double kSettledGain = 0.02;
  // As the lens's blur goes to zero so does its derivative, and its steps would run wild. So the
  // blur is given this share of the information on x.
  constexpr double kBlurStiffness = 0.01;
  if (patch.PixelCount() < kFewestPixels) return std::nullopt;
  MatchGreyLevels<Model>(patch, parameters);
  double total_weight = 0;
  for (const Patch::Group& group : patch.Groups()) total_weight += group.weight.sum();
  bool singular = false;
  PatchParameters last_step = PatchParameters::Zero();  // Taken without a pass over the pixels.
  const auto linearise = [&](const PatchParameters& at) {
    return LinearisePatch<Model>(patch, at);
  };
  const auto propose = [&](const PatchParameters& from, const PatchEquations& at,
                           double damping) -> std::optional<PatchParameters> {
    Eigen::MatrixXd damped = at.information;
    damped.diagonal() = damped.diagonal().array() * (1 + damping) + 1e-9;
    damped(Model::kBlur, Model::kBlur) += kBlurStiffness * damped(Model::kX, Model::kX);
    const std::optional<Eigen::MatrixXd> solution =
        SolvePositiveDefinite(std::move(damped), at.gradient);
    singular = !solution;
    if (!solution) return std::nullopt;
    PatchParameters step = PatchParameters::Zero();
    step.head<Model::kCount>() = -solution->cast<float>();
    const double gain = solution->col(0).dot(at.gradient);
    if (step.head<2>().norm() < kSettledPx && gain < kSettledGain * at.squared_error + 1e-9) {
      last_step = step;
      return std::nullopt;
    }
    return PatchParameters(from + step);
  };
  const std::pair<PatchParameters, double> best =
      LevenbergMarquardt(parameters, linearise, propose, kSchedule);
  if (singular) return std::nullopt;
  return PatchFit{.parameters = best.first + last_step,
                  .rms = std::sqrt(best.second / total_weight)};
}

/// How often a window is laid anew round a fit before the point is given up.
inline constexpr int kMostWindowPasses = 4;

/// A wide blur holds no detail that a sparser sample would miss.
inline int SampleStride(double blur_px) {
  constexpr double kBlurPerStridePx = 4;
  return 1 + static_cast<int>(blur_px / kBlurPerStridePx);
}

/// Whether a fit moved so little that the window which it was given suits it.
inline bool WindowHasSettled(double shift_px, double window_blur_px, double fitted_blur_px) {
  constexpr double kMostShiftInBlurs = 0.15;
  constexpr double kBlurSlackPx = 0.2;
  constexpr double kBlurSlackShare = 0.25;
  return shift_px < kMostShiftInBlurs * std::max(1.0, fitted_blur_px) &&
         std::abs(fitted_blur_px - window_blur_px) <
             kBlurSlackPx + kBlurSlackShare * window_blur_px;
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
  constexpr double kMostMedians = 3;
  constexpr double kAlwaysGood = 0.08;
  constexpr double kNeverGood = 0.4;
  const double worst_misfit = std::clamp(kMostMedians * Median(misfits), kAlwaysGood, kNeverGood);
  std::erase_if(fits, [&](const auto& entry) { return !(entry.second.misfit <= worst_misfit); });
  return std::pair(fits, Median(blurs));
}

}  // namespace ghostboard
