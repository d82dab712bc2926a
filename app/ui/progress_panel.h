#pragma once

#include "app/ui/widgets.h"
#include "core/guide/guide_options.h"
#include "core/guide/guide_state.h"

namespace ghostboard {

/// The pairs taken and to go, and the shape error after each: measured so far, and forecast from
/// there.
void DrawProgress(const Theme& theme, const Box& box, const GuideState& state,
                  const GuideOptions& options);

}  // namespace ghostboard
