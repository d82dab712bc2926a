#pragma once

#include <optional>
#include <stop_token>

#include "core/solve/bundle.h"

namespace ghostboard {

struct AdjustOptions {
  /// Residuals beyond this count less and less (Cauchy's loss). Plain least squares if empty.
  std::optional<double> robust_scale_px;
  /// The fit ends when a step lowers the cost by less than this share.
  double tolerance = 1e-7;
  int max_iterations = 100;
  std::stop_token stop;
};

/// Minimises the reprojection error over the target poses, the relative pose, the target's shape
/// and, unless they are fixed, the intrinsics. Updates the bundle's noise. Throws Cancelled.
void Adjust(Bundle& bundle, const AdjustOptions& options);

/// Adjusts under a robust loss whose scale follows the noise down as the fit improves.
void AdjustRobustly(Bundle& bundle, const std::stop_token& stop);

}  // namespace ghostboard
