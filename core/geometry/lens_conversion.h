#pragma once

#include <span>

#include "core/geometry/camera.h"

namespace ghostboard {

/// The camera with another lens model that best agrees with `camera` at the given pixels. Merely
/// dropping terms would make it a different camera.
Camera ConvertLens(const Camera& camera, LensModel lens, std::span<const Vector2d> pixels);

}  // namespace ghostboard
