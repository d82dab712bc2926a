#pragma once

#include "core/solve/observations.h"
#include "core/solve/rig_start.h"

// Which cameras saw the target together, and a first rig from that.

namespace ghostboard {

/// camera_from_target in each camera that saw it.
using SeenPoses = PerCamera<std::optional<Pose>>;

std::vector<ViewPoses> PosesOfPair(const std::vector<SeenPoses>& poses, CameraPair pair);

/// The cameras that saw each pose.
template <typename Pair>
std::vector<CameraSet> SeersOf(const std::vector<Pair>& pairs) {
  std::vector<CameraSet> seers;
  seers.reserve(pairs.size());
  for (const Pair& pair : pairs) seers.push_back(CamerasWith(pair.views));
  return seers;
}

/// Those that a chain of shared poses ties to the first cameras that shared one.
CameraSet TiedCameras(const std::vector<CameraSet>& seers);

/// Joins the cameras one by one, starting from camera 0, each to the joined one with which it
/// shares most views. The first of each pair is that one. Throws InputError if some share none, and
/// names those to tie together.
std::vector<CameraPair> SpanningTree(int camera_count, const std::vector<CameraSet>& seers);

/// The pair with each view numbered as its first, by the symmetry under which the view's pose
/// agrees best with the rig. It must have a view, and each view a pose.
ObservedPair NumberedAlike(ObservedPair pair, const SeenPoses& poses, const Rig& rig,
                           const std::vector<Symmetry>& symmetries);

/// Chains the relative poses along the tree.
Rig ChainCameras(std::vector<Camera> cameras, const Target& target,
                 const std::vector<SeenPoses>& poses, const std::vector<CameraPair>& tree);

}  // namespace ghostboard
