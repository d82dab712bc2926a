#pragma once

#include <opencv2/core/mat.hpp>

#include <array>
#include <vector>

#include "core/geometry/rig.h"
#include "core/verify/subset.h"

namespace ghostboard {

/// Roughly where the surroundings of a pixel lie in another image.
struct Seed {
  Vector2d pixel;
  Warp warp;
};

/// The sizes to search at, in turn. Fine speckle may be lost at the smaller.
inline constexpr std::array kSeedSearchesPx = {1100, 2800};

/// By SIFT features whose neighbours agree with them, in copies of two grey images no longer than
/// `longest_px`. It uses no calibration, so it finds a specimen however wrong that is.
std::vector<Seed> FindSeeds(const Stereo<cv::Mat>& greys, int longest_px);

}  // namespace ghostboard
