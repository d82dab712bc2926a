#pragma once

#include "core/geometry/view.h"
#include "core/target/target.h"
#include "core/verify/epipolar_check.h"

namespace ghostboard {

/// A triangulated target against its drawing. Its own point offsets are in these too.
struct LengthCheck {
  double scale_error = 0;    ///< As a share; above 0 if lengths are measured too long.
  double length_rms_mm = 0;  ///< Of the error of the distance between any two points.
  double spacing_mm = 0;     ///< Between neighbours: the mean, and the standard deviation.
  double spacing_sigma_mm = 0;
  double flatness_mm = 0;  ///< The RMS distance from the best plane.
};

struct TargetCheck {
  EpipolarCheck epipolar;
  LengthCheck length;
};

/// Empty if the views have too few points in common.
std::optional<TargetCheck> CheckTarget(const Rig& rig, const Target& target, PerCamera<View> views);

}  // namespace ghostboard
