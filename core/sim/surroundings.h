#pragma once

#include <Eigen/Geometry>

#include <vector>

namespace ghostboard {

/// What is round a virtual rig, and how its cameras run.
///
/// Places are in the room: in mm from the middle of the specimen, with x to the right, y down and z
/// away, for someone who stands behind the cameras.
struct Surroundings {
  /// They stop the target, and hide it from a camera.
  std::vector<Eigen::AlignedBox3d> solids{};
  /// Directions to lamps that a glossy target mirrors.
  std::vector<Eigen::Vector3d> lamps{};
  bool thumbs = false;  ///< On the target's sides, over a point or two each.

  double frame_rate = 15;
  /// The cameras are up to half a frame apart, which their timestamps tell to a millisecond.
  bool free_running = false;
  double entrance = 0.6;  ///< How far below the middle the target starts, in heights of the view.
};

}  // namespace ghostboard
