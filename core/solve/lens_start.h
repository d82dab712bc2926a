#pragma once

#include <stop_token>

#include "core/solve/observations.h"

namespace ghostboard {

/// Each camera's intrinsics from its own views, good enough to start the stereo fit from.
///
/// The focal length comes from a scan, with pinhole and equidistant lenses, from a fisheye's to a
/// long telephoto's. Zhang's closed form has no answer for the first and is unstable for the last.
std::vector<Camera> StartCameras(const Observations& observations, const std::stop_token& stop);

}  // namespace ghostboard
