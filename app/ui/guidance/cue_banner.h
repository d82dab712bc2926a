#pragma once

#include "app/ui/widgets/widgets.h"
#include "core/guide/pipeline.h"

namespace ghostboard {

/// The one thing to do now, in the largest type, beside a ring that closes as the target nears the
/// ghost and fills while it is held. Returns the words.
std::string DrawCueBanner(const Theme& theme, const Box& box, const Snapshot& snapshot,
                          const GuideOptions& options);

}  // namespace ghostboard
