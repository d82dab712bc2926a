#pragma once

#include <optional>

#include "core/geometry/rig.h"
#include "core/geometry/strain.h"

// What DICe makes of lens distortion, as of its source in February 2024.
namespace ghostboard {

/// DICe triangulates raw pixels through a pinhole. This is the strain that it then finds in a rigid
/// plate that fills the common view at that depth and moves sideways. Empty without a common view.
std::optional<Deformation> StrainThroughPinhole(const Rig& rig, double depth_mm, double shift_mm);

/// DICe drops the distortion altogether if these fail.
inline constexpr int kDiceInversionSteps = 60;
inline constexpr int kOpenCorrInversionSteps = 40;

/// Whether that many fixed-point steps, x += (pixel - Project(x)) / f, invert the distortion at
/// every pixel.
bool FixedPointInverts(const Camera& camera, int most_steps);

}  // namespace ghostboard
