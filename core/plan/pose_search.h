#pragma once

#include <functional>
#include <optional>
#include <stop_token>

#include "core/plan/pose_space.h"

namespace ghostboard {

/// Lower is better; infinity rules a pose out. It is called from several threads at once.
using PoseCost = std::function<double(const Pose&)>;

struct ScoredPose {
  Placement placement;
  Pose pose;
  double cost = 0;
};

/// A compass search that slides along the boundary of the reach, from steps of `first_step`.
ScoredPose RefinePose(const PoseSpace& space, const PoseCost& cost, ScoredPose start,
                      double first_step);

struct SearchOptions {
  int candidates = 400;  ///< Scattered over the whole reach.
  int refined = 4;       ///< The best of them that differ from each other.
  std::stop_token stop{};
};

/// The pose of least cost. Empty if none was found within reach. Throws Cancelled.
std::optional<ScoredPose> SearchPose(const PoseSpace& space, const PoseCost& cost, Random& random,
                                     const SearchOptions& options);

}  // namespace ghostboard
