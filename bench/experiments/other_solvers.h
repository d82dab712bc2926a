#pragma once

#include "core/solve/observations.h"

// Other programs' calibrations from the same points, each of which must be in every view.

namespace ghostboard {

enum class OpenCvWay {
  kUsual,  ///< calibrateCamera for each camera and then stereoCalibrate, with the intrinsics held.
  kQuickest,  ///< The same with CALIB_USE_LU, as all the rest have it.
  kJoint,     ///< With the intrinsics refined in stereoCalibrate.
  kJointWithoutK3,
  kTargetFreed,  ///< The same, on the target's points as calibrateCameraRO finds them.
};
Rig SolveWithOpenCv(const Observations& observations, OpenCvWay way);

/// By mrcal-calibrate-cameras, with its warped board. `lens` is one of its models' names.
Rig SolveWithMrcal(const Observations& observations, const std::string& lens, double focal_px);

}  // namespace ghostboard
