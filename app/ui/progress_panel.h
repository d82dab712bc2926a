#pragma once

#include "app/ui/widgets.h"
#include "core/guide/guide_options.h"
#include "core/guide/guide_state.h"

namespace ghostboard {

/// The pairs taken and to go, as words and as dots, and the shape error so far.
void DrawProgress(const Theme& theme, const Box& box, const GuideState& state,
                  const GuideOptions& options);

}  // namespace ghostboard
