#pragma once

#include <vector>

#include "core/result/calibration_file.h"

namespace ghostboard {

/// The parameters with their sigmas, the rig, and each pair's errors, on standard output; the
/// findings on standard error.
void PrintCalibration(const Calibration& calibration);

void PrintFindings(const std::vector<Finding>& findings);
/// Those findings of a stored calibration that whoever measures with it has to know.
void PrintCaveats(const Calibration& calibration);

void PrintSaved(const Path& file);

/// On standard error: a bar on a terminal, and a line for each quarter in a log.
void PrintProgress(std::string_view activity, int done, int total);

}  // namespace ghostboard
