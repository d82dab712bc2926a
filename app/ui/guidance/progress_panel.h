#pragma once

#include "app/ui/guidance/error_chart.h"
#include "core/guide/guide_state.h"

namespace ghostboard {

/// The pairs taken and to go, and the shape error so far.
void DrawCount(const Theme& theme, const Box& box, const GuideState& state, bool with_error);

/// Measured so far, and forecast from there.
ErrorCurve ProgressCurve(const GuideState& state);

}  // namespace ghostboard
