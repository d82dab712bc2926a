#pragma once

#include "core/base/numbers.h"
#include "core/plan/view_information.h"

namespace ghostboard {

enum class Criterion {
  /// The mean squared 3D error over the measurement volume, in mm^2.
  kShape,
  /// The trace of the relative pose's covariance, as in Tan et al. It adds rad^2 to mm^2, so in
  /// effect it is the translation's alone.
  kTrace,
};

/// A criterion as a function of the information: trace(W information^-1).
class WeightedTrace {
 public:
  /// Throws InputError if the shape criterion has no volume to work on.
  WeightedTrace(Criterion criterion, const StereoRig& rig, IntrinsicsAre intrinsics,
                Interval volume_depth_mm);

  /// Infinite if the information is singular.
  [[nodiscard]] double Of(const Information& information) const;

 private:
  Information root_;  ///< W = root root^T.
};

}  // namespace ghostboard
