#pragma once

#include <optional>
#include <string>

#include "core/result/calibration_file.h"

namespace ghostboard {

/// The cameras that a format can hold.
struct LensLimit {
  LensModel largest = LensModel::kRational;
  bool fisheye = false;
  bool skew = false;
};

struct Refit {
  Rig rig;
  /// What was changed and what that costs, in sentences. Empty if the rig is as it was.
  std::string cost;
};

/// Fits each camera that is beyond the limit afresh, ray for ray: where the target was seen, or
/// else over the whole image. The relative pose stays.
Refit RefitWithin(const LoadedRig& loaded, const LensLimit& limit);

/// The calibration's measurement volume, or else a likely one.
Volume LikelyVolume(const LoadedRig& loaded);

}  // namespace ghostboard
