#pragma once

#include <opencv2/core/mat.hpp>

#include <vector>

#include "core/geometry/rig.h"
#include "core/verify/subset.h"

namespace ghostboard {

/// Roughly where the surroundings of a pixel lie in another image.
struct Seed {
  Vector2d pixel;
  Warp warp;
};

/// By SIFT features whose neighbours agree with them, in copies of two grey images no longer than
/// `longest_px`. It uses no calibration, so it finds a specimen however wrong that is.
std::vector<Seed> FindSeeds(const Stereo<cv::Mat>& greys, int longest_px);

}  // namespace ghostboard
