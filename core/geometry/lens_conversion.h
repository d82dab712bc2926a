#pragma once

#include <span>

#include "core/geometry/camera.h"

namespace ghostboard {

/// A direction in a camera's frame, and the pixel at which it is seen.
struct Sight {
  Vector3d ray;
  Vector2d pixel;
};

/// Leaves out the pixels that have no ray, or one nearly at a right angle to the axis.
std::vector<Sight> SightsAt(const Camera& camera, std::span<const Vector2d> pixels);

/// The camera under a lens model, without distortion, as a start for a fit.
Camera Unbent(Camera camera, LensModel lens);

/// Adjusts the intrinsics of the camera's lens model to the sights, until a step changes the
/// squared error by less than the share `tolerance`.
Camera FitCamera(Camera camera, std::span<const Sight> sights, double tolerance);

/// The camera with another lens model that best agrees with `camera` at the given pixels. Merely
/// dropping terms would make it a different camera.
Camera ConvertLens(const Camera& camera, LensModel lens, std::span<const Vector2d> pixels);

}  // namespace ghostboard
