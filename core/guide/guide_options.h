#pragma once

#include <optional>

#include "core/guide/cue.h"
#include "core/plan/criterion.h"
#include "core/target/target.h"

namespace ghostboard {

struct GuideOptions {
  Target target;
  Stereo<ImageSize> image_sizes;
  std::optional<Stereo<Camera>> intrinsics;  ///< Held fixed if given.
  std::optional<LensModel> lens;             ///< Chosen from the data if empty.

  Criterion criterion = Criterion::kShape;
  /// By default both lie around the depth at which the operator first shows the target.
  std::optional<Interval> depth_mm;
  std::optional<Interval> volume_depth_mm;
  double max_tilt_deg = 45;
  std::optional<double> accuracy_um;  ///< Carry on until the shape error is this small.

  Standing standing = Standing::kBehindCameras;
  bool automatic = true;  ///< Capture and finish without a key.
  /// A key captures a flawed frame only when pressed twice. A recording cannot be taken again, so
  /// there the flaw is only named.
  bool live = true;
};

}  // namespace ghostboard
