#pragma once

#include <span>
#include <vector>

#include "core/geometry/pose.h"

namespace ghostboard {

/// How a surface of measured points moved, and how far from rigidly.
struct Deformation {
  Pose motion;  ///< The rigid motion that fits best.
  /// The standard deviation of x, y and z about that motion.
  Vector3d scatter_mm = Vector3d::Zero();
  /// The larger principal strain, unsigned, in millionths: its RMS over the gauges and its peak.
  double strain_ue = 0;
  double peak_strain_ue = 0;
  /// The RMS that independent noise of the size seen within the gauges would give by itself.
  double strain_from_noise_ue = 0;
};

/// Points that are too few to tell strain from noise.
inline constexpr int kFewestStrainPoints = 30;

/// Each gauge is a linear fit over the eighth of the points nearest to one of them, in their plane.
/// It is so large because a wrong calibration strains smoothly, and noise does not.
Deformation MeasureDeformation(std::span<const Vector3d> before, std::span<const Vector3d> after);

/// The RMS distance of the points from the plane that fits them best.
double RmsFromPlane(std::span<const Vector3d> points);

/// Rows: two directions in the plane that fits the points best, the longer first, and its normal.
Matrix3d PrincipalAxes(std::span<const Vector3d> points);

}  // namespace ghostboard
