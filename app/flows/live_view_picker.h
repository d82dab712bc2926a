#pragma once

#include "app/ui/window/shell.h"
#include "core/watch/screen_box.h"

namespace ghostboard {

/// Shows a picture of the desktop without our window, in which the user drags a box round each
/// camera's live view. Empty if they back out. Throws InputError.
std::optional<Stereo<ScreenBox>> MarkLiveViews(Shell& shell);

}  // namespace ghostboard
