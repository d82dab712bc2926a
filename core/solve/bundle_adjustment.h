#pragma once

#include <stop_token>

#include "core/solve/normal_equations.h"

namespace ghostboard {

struct AdjustOptions {
  RobustScale robust_scale_px{};
  /// The fit ends when a step promises to lower the cost by less than this share.
  double tolerance = 1e-7;
  int max_iterations = 100;
  std::stop_token stop{};
};

/// For a fit that only starts another, and may have outliers yet.
inline AdjustOptions RoughAdjustment(double robust_scale_px, const std::stop_token& stop) {
  return {
      .robust_scale_px = robust_scale_px, .tolerance = 1e-3, .max_iterations = 30, .stop = stop};
}
/// The robust scale of such a fit, in sigmas of the noise.
inline constexpr double kRobustSigmas = 3;

/// Minimises the reprojection loss and the priors' cost over all of the bundle's parameters, by
/// Levenberg and Marquardt's method. Its noise and sizes stay. Returns whether it converged, or was
/// at least creeping by less than a third of a sigma a step. Throws Cancelled.
///
/// The small fits' shared loop would stall here: directions that only a prior holds need undamped
/// steps, and a second step from the same factor.
bool Adjust(Bundle& bundle, const AdjustOptions& options);

/// Adjusts under a robust loss, with the noise and the loss's scale following the residuals down as
/// the fit improves.
void AdjustRobustly(Bundle& bundle, const std::stop_token& stop);

}  // namespace ghostboard
