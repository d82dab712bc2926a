#pragma once

#include "core/verify/epipolar_check.h"

namespace ghostboard {

struct MatchedPose {
  Rig rig;              ///< With a baseline of 1.
  double error_px = 0;  ///< The median match's distance from its epipolar line.
};

/// Every distinct relative pose that puts the matches on their epipolar lines and in front of both
/// cameras, the best first. A flat specimen leaves two, and so do long lenses, which hardly tell a
/// shape from its mirror image.
std::vector<MatchedPose> PosesFromMatches(const std::vector<Camera>& cameras,
                                          const std::vector<PixelPair>& matches);

/// The larger of the angles between two poses' rotations, and between their baselines.
double PoseDifferenceDeg(const Pose& a, const Pose& b);

}  // namespace ghostboard
