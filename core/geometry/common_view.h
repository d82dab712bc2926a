#pragma once

#include <vector>

#include "core/base/numbers.h"
#include "core/geometry/stereo_rig.h"

namespace ghostboard {

/// A box of whole pixels in camera 0's image.
struct Region {
  ImageSize size;
  int x = 0;  ///< Of its top-left pixel.
  int y = 0;

  bool operator==(const Region&) const = default;
  [[nodiscard]] bool LiesIn(ImageSize image) const {
    return x >= 0 && y >= 0 && size.width <= image.width - x && size.height <= image.height - y;
  }
};

/// Where the specimen is measured: what both cameras see between two depths (z in the left camera).
struct Volume {
  Interval depth_mm;
  std::optional<Region> region{};  ///< The whole image if empty.
};

/// Points that both cameras see at one depth, spread evenly over the left image or a region of it:
/// those of a `grid` x `grid` lattice that the right camera sees too.
std::vector<Vector3d> CommonViewAtDepth(const StereoRig& rig, double depth_mm, int grid,
                                        const std::optional<Region>& region = std::nullopt);

/// The depth at which the middles of the two views meet, if they do.
std::optional<double> AxesMeetAtMm(const StereoRig& rig);

/// Where the specimen of a rig probably is, if nothing else tells: where the middles of the two
/// views meet, or else at ten baselines.
double ConvergenceDepthMm(const StereoRig& rig);

/// Points that stand for the volume.
std::vector<Vector3d> SampleVolume(const StereoRig& rig, const Volume& volume);

}  // namespace ghostboard
