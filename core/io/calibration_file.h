#pragma once

#include <string>

#include "core/io/files.h"
#include "core/plan/planner.h"
#include "core/solve/calibration.h"

// Ghostboard's own JSON, as docs/formats.md describes it. The readers throw InputError.

namespace ghostboard {

std::string CalibrationJson(const Calibration& calibration);
Calibration ReadCalibration(const Path& path);

/// The cameras of a calibration file. Nothing else has to be in it.
Stereo<Camera> ReadIntrinsics(const Path& path);

/// Only `cameras` and `right_from_left`, as in a virtual rig's truth.
std::string RigJson(const StereoRig& rig);
StereoRig ReadRig(const Path& path);

std::string PlanJson(const Calibration& calibration, const PlanOptions& options, const Plan& plan);

}  // namespace ghostboard
