#pragma once

#include <vector>

#include "core/base/numbers.h"
#include "core/geometry/stereo_rig.h"

namespace ghostboard {

/// Points that both cameras see at one depth (z in the left camera), spread evenly over the left
/// image: those of a `grid` x `grid` lattice that the right camera sees too.
std::vector<Vector3d> CommonViewAtDepth(const StereoRig& rig, double depth_mm, int grid);

/// Where the specimen of a rig probably is, if nothing else tells: where the middles of the two
/// views meet, or else at ten baselines.
double ConvergenceDepthMm(const StereoRig& rig);

/// Points that stand for the measurement volume: the common view between two depths.
std::vector<Vector3d> SampleVolume(const StereoRig& rig, Interval depth_mm);

}  // namespace ghostboard
