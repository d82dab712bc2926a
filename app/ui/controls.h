#pragma once

#include <optional>

#include "app/ui/widgets.h"
#include "app/ui/window.h"
#include "core/guide/pipeline.h"

namespace ghostboard {

/// What a key or a button asks for.
enum class Action {
  kCapture,
  kSkip,
  kUndo,
  kFinish,
  kCarryOn,
  kMirror,
  kPause,
  kDetails,
  kFullscreen,
  kLeaveFullscreen,
  kClose
};

Action ActionOf(Key key);

/// The row of buttons. Returns the one that was clicked.
std::optional<Action> DrawControls(const Theme& theme, const Box& box, const Snapshot& snapshot,
                                   bool can_pause);

}  // namespace ghostboard
