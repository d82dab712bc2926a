#pragma once

#include <optional>

#include "core/geometry/orientation.h"
#include "core/guide/cue.h"
#include "core/plan/clearance.h"
#include "core/plan/criterion.h"
#include "core/plan/reach.h"
#include "core/solve/calibrate.h"
#include "core/target/target.h"

namespace ghostboard {

/// The number of poses that a run is planned for, and the fewest pairs that it takes by default.
inline constexpr int kPlannedPairs = 8;
/// Each camera beyond two adds one.
constexpr int PlannedPairs(int camera_count) {
  return kPlannedPairs + std::max(camera_count - 2, 0);
}

struct GuideOptions {
  Target target;
  std::vector<ImageSize> image_sizes;
  std::optional<GivenIntrinsics> intrinsics;  ///< Held fixed if given.
  std::optional<LensModel> lens;              ///< Chosen from the data if empty.

  Criterion criterion = Criterion::kShape;
  /// By default around the volume, if that is given, or where the operator first shows the target.
  std::optional<Interval> depth_mm;
  std::optional<Interval> volume_depth_mm;
  std::optional<Region> region;
  double scale_sigma = kPrintScaleSigma;
  double max_tilt_deg = Reach().max_tilt_deg;
  std::optional<Clearance> clearance;
  /// Before the first pair the operator shows how much room there is, and ghosts stay inside it.
  bool sweep = false;
  std::optional<double> accuracy_um;  ///< Carry on until the shape error is this small.

  Standing standing = Standing::kBehindCameras;
  /// Camera 0's turns also tell the cues which way is up.
  PerCamera<Orientation> orientations{};
  /// Each pose is met closely and held, and gives the only pair. Time is then of no account.
  bool one_pair_a_pose = false;
  double hold_s = 0.7;               ///< For those, and for the first pair.
  std::optional<int> planned_pairs;  ///< What is announced until there is a forecast.
  bool prompts = true;               ///< Ask for new tilts while there is no ghost.
  bool automatic = true;             ///< Capture and finish without a key.
  /// Another program saves the pairs, so `automatic` is off. The run still ends by itself.
  bool saved_elsewhere = false;
  /// A key captures a flawed frame only when pressed twice. A recording cannot be taken again, so
  /// there the flaw is only named.
  bool live = true;

  [[nodiscard]] int CameraCount() const { return Count(image_sizes); }
  [[nodiscard]] int FirstAnnounced() const {
    return planned_pairs.value_or(PlannedPairs(CameraCount()));
  }
  [[nodiscard]] bool NeedsNoKey() const { return automatic || saved_elsewhere; }
  /// Whether poses are met loosely, the operator's time counts, and ghosts give way to obstacles.
  [[nodiscard]] bool Adapts() const { return NeedsNoKey() && !one_pair_a_pose; }
  /// Whether good frames are taken as they come.
  [[nodiscard]] bool TakesOffers() const { return automatic && !one_pair_a_pose; }
};

/// Sets the image sizes, and gives them to any intrinsics. Throws InputError if those or the region
/// do not fit.
inline void SuitToImages(GuideOptions& options, const std::vector<ImageSize>& sizes) {
  options.image_sizes = sizes;
  if (options.intrinsics)
    options.intrinsics->cameras = ForImages(options.intrinsics->cameras, sizes);
  RequireInImage(options.region, sizes[kLeft]);
}

}  // namespace ghostboard
