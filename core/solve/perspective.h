#pragma once

#include <string_view>

#include "core/geometry/field_of_view.h"

// Perspective alone tells a rig from its mirror image. It goes with 1 / f, which the mirrored rig
// has with the other sign, and which is 0 behind a telecentric lens.

namespace ghostboard {

/// Its focal length is so many times its image's diagonal that it shows hardly any perspective.
inline bool IsVeryLong(const Camera& camera) {
  constexpr double kLeastDiagonals = 10;
  return camera.fx > kLeastDiagonals * camera.size.At(1, 1).norm();
}

/// No ordinary lens has so narrow a view, whatever sigma a fit claims.
inline bool IsTelecentric(const Camera& camera) {
  constexpr double kWidestCornerRad = 0.005;
  return CornerRadius(camera) < kWidestCornerRad;
}

/// How the messages on such lenses begin.
inline constexpr std::string_view kNoPerspectiveCause =
    "The images show almost no perspective, as through telecentric lenses";

}  // namespace ghostboard
