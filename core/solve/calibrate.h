#pragma once

#include <optional>
#include <stop_token>

#include "core/solve/calibration.h"
#include "core/solve/model_choice.h"
#include "core/solve/observations.h"

namespace ghostboard {

struct CalibrateOptions {
  std::optional<Stereo<Camera>> intrinsics;  ///< Held fixed if given, and estimated otherwise.
  ModelOptions models;
  /// By default, the middle of the depths at which the target was shown.
  std::optional<Interval> volume_depth_mm;
  std::stop_token stop;
  /// One pair gives a rough rig, good for placing the next pose and for nothing else.
  int fewest_pairs = 2;
};

/// Calibrates a stereo rig from views of a target. Throws InputError if they cannot give a result,
/// and Cancelled when asked to stop.
Calibration Calibrate(const Observations& observations, const CalibrateOptions& options = {});

/// The cameras, with these image sizes where their file gave none. Throws InputError if they were
/// calibrated for images of another size.
Stereo<Camera> ForImages(Stereo<Camera> cameras, const Stereo<ImageSize>& sizes);

}  // namespace ghostboard
