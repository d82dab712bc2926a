#pragma once

#include "core/observe/shots.h"
#include "core/result/calibration_file.h"
#include "core/solve/judgement.h"

namespace ghostboard {

/// How one camera's calibration fits images of a target, with only the target's poses fitted.
struct CameraCheck {
  int images = 0;
  int points = 0;
  double rms_px = 0;    ///< Of the typical image.
  double limit_px = 0;  ///< The most that passes.
};

/// The target is the calibration's own, unless one is given. Throws InputError if it is not found.
CameraCheck CheckCamera(const LoadedRig& loaded, const ImageSet& images,
                        const std::optional<Target>& target, const Progress& progress = {});

Judgement Judge(const CameraCheck& check);

}  // namespace ghostboard
