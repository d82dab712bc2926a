#pragma once

#include "core/base/random.h"
#include "core/solve/observations.h"

namespace ghostboard {

/// Cameras of 1280x960 at these angles round a point 600 mm before the first, each with a lens of
/// its own.
Rig RingRig(const std::vector<double>& angles_deg);

/// Random poses about that point, each facing one of the cameras in turn, at a noise of 0.03 px. A
/// plain grid is seen only whole, and is numbered from any corner. `rig_at` gives each pose's rig.
Observations ObserveWith(const std::function<Rig(int)>& rig_at, const std::string& spec, int poses,
                         std::uint64_t seed);

inline Observations ObserveWith(const Rig& rig, const std::string& spec, int poses,
                                std::uint64_t seed) {
  return ObserveWith([&](int) { return rig; }, spec, poses, seed);
}

}  // namespace ghostboard
