#include "core/solve/view_graph.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/text.h"

namespace ghostboard {

std::vector<ViewPoses> PosesOfPair(const std::vector<SeenPoses>& poses, CameraPair pair) {
  std::vector<ViewPoses> of_pair;
  of_pair.reserve(poses.size());
  for (const SeenPoses& seen : poses) of_pair.push_back({seen[pair[0]], seen[pair[1]]});
  return of_pair;
}

CameraSet TiedCameras(const std::vector<CameraSet>& seers) {
  CameraSet tied = seers.empty() ? CameraSet() : std::ranges::max(seers, {}, [](CameraSet cameras) {
    return std::min<std::size_t>(cameras.count(), 2);
  });
  for (CameraSet before; std::exchange(before, tied) != tied;) {
    for (const CameraSet cameras : seers) {
      if ((cameras & tied).any()) tied |= cameras;
    }
  }
  return tied;
}

std::vector<CameraPair> SpanningTree(int camera_count, const std::vector<CameraSet>& seers) {
  const CameraSet all = AllCameras(camera_count);
  std::vector<CameraPair> tree;
  for (CameraSet joined(1); joined != all; joined.set(tree.back()[1])) {
    std::ptrdiff_t most = 0;
    CameraPair best{};
    for (const int from : Members(joined)) {
      for (const int to : Members(all & ~joined)) {
        const std::ptrdiff_t shared = std::ranges::count_if(
            seers, [&](CameraSet cameras) { return cameras[from] && cameras[to]; });
        if (shared <= most) continue;
        most = shared;
        best = {from, to};
      }
    }
    if (most == 0) {
      throw InputError(
          fmt::format("{} never saw the target at the same time as {}.",
                      Capitalised(CameraNames(all & ~joined)), CameraNames(joined)),
          "Tie them together: add a few poses that a camera of each group sees. Cameras that face "
          "each other need a two-sided ChArUco board, and its thickness, as in :thickness=3mm.");
    }
    tree.push_back(best);
  }
  return tree;
}

ObservedPair NumberedAlike(ObservedPair pair, const SeenPoses& poses, const Rig& rig,
                           const std::vector<Symmetry>& symmetries) {
  const std::vector<int> sides = Members(CamerasWith(pair.views));
  for (const int side : std::span(sides).subspan(1)) {
    const int index = RightViewSymmetry(symmetries, rig.SecondFromFirst({sides[0], side}),
                                        {*poses[sides[0]], *poses[side]});
    pair.views[side] = Renumbered(std::move(pair.views[side]), symmetries[index]);
  }
  return pair;
}

Rig ChainCameras(std::vector<Camera> cameras, const Target& target,
                 const std::vector<SeenPoses>& poses, const std::vector<CameraPair>& tree) {
  Rig rig(std::move(cameras));
  for (const CameraPair pair : tree) {
    rig.camera_from_rig[pair[1]] = StartRelativePose(target, PosesOfPair(poses, pair))
                                       .value_or(RelativeStart())
                                       .right_from_left *
                                   rig.camera_from_rig[pair[0]];
  }
  return rig;
}

}  // namespace ghostboard
