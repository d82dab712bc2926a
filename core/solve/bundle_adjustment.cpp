#include "core/solve/bundle_adjustment.h"

#include <algorithm>
#include <limits>

#include "core/base/cancel.h"
#include "core/solve/prior.h"

namespace ghostboard {
namespace {

BlockEquations EquationsOf(const Bundle& bundle, const BundleLayout& layout, const Prior& prior,
                           const AdjustOptions& options) {
  BlockEquations equations = Linearise(bundle, layout, options.robust_scale_px);
  prior.AddTo(equations, bundle.noise_px);
  return equations;
}

}  // namespace

bool Adjust(Bundle& bundle, const AdjustOptions& options) {
  // Directions that only a prior holds have a tiny share of the diagonal, so any damping stalls
  // them.
  constexpr double kFirstDamping = 1e-9;
  constexpr double kMostDamping = 1e6;
  constexpr double kDampingFactor = 10;
  // A small step that gains what was foreseen leaves about a hundredth of that to be gained.
  constexpr double kSmallStepTolerances = 30;
  constexpr double kAsForeseen = 0.1;
  const BundleLayout layout(bundle);
  double damping = 0;
  double last_gain = std::numeric_limits<double>::infinity();
  for (int iteration = 0; iteration < options.max_iterations; ++iteration) {
    const Prior prior(bundle, layout);
    const BlockEquations equations = EquationsOf(bundle, layout, prior, options);
    for (;; damping = std::max(kDampingFactor * damping, kFirstDamping)) {
      ThrowIfCancelled(options.stop);
      if (damping > kMostDamping) return false;
      const std::optional<BlockFactor> factor = BlockFactor::Of(equations, damping);
      if (!factor) continue;
      Eigen::VectorXd step = factor->Solve(-equations.gradient);
      const double foreseen = -step.dot(equations.gradient);
      const double enough = options.tolerance * equations.value;
      const bool last = foreseen <= enough;
      Bundle trial = bundle;
      Apply(step, layout, trial);
      const auto gain_of_trial = [&] {
        return equations.value - ReprojectionLoss(trial, options.robust_scale_px) -
               Square(bundle.noise_px) * prior.Cost(step);
      };
      double gain = gain_of_trial();
      if (!(gain > 0) && !last) {
        // A long step along a weakly held valley climbs its wall. A second step, from the same
        // factor, comes back down, which damping would take many iterations to do.
        const Eigen::VectorXd back =
            factor->Solve(-EquationsOf(trial, layout, prior.After(step), options).gradient);
        Apply(back, layout, trial);
        step += back;
        gain = gain_of_trial();
      }
      if (gain > 0) bundle = std::move(trial);
      if (last ||
          (foreseen < kSmallStepTolerances * enough && std::abs(gain / foreseen - 1) < kAsForeseen))
        return true;
      last_gain = gain;
      if (gain > 0) break;
    }
    damping = damping > kFirstDamping ? damping / kDampingFactor : 0;
  }
  return last_gain < Square(bundle.noise_px / 3);
}

void AdjustRobustly(Bundle& bundle, const std::stop_token& stop) {
  constexpr int kMostRounds = 6;
  // Another round follows if the noise falls to this share.
  constexpr double kStillFalling = 0.6;
  double noise_px = RobustNoisePx(bundle);
  for (int round = 0; round < kMostRounds; ++round) {
    Adjust(bundle, RoughAdjustment(kRobustSigmas * noise_px, stop));
    bundle.noise_px = RobustNoisePx(bundle);
    if (bundle.noise_px > kStillFalling * noise_px) break;
    noise_px = bundle.noise_px;
  }
}

}  // namespace ghostboard
