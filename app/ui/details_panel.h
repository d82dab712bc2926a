#pragma once

#include "app/ui/ui.h"
#include "core/solve/calibration.h"

namespace ghostboard {

/// In the current Panel.
void DrawFindings(const Theme& theme, const Calibration& calibration);

/// The expert's figures, over the right of `room`. `result` is null before there is one.
void DrawDetails(const Ui& ui, const Box& room, const Calibration* result);

}  // namespace ghostboard
