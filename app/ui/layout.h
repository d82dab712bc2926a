#pragma once

#include "app/ui/widgets.h"
#include "core/geometry/stereo_rig.h"

namespace ghostboard {

struct Layout {
  Box banner;
  Box progress;
  Box stage;  ///< All the room that the feeds have.
  Stereo<Box> feeds;
  Box controls;
};

/// The feeds are as large as their aspect allows, side by side or, in a tall window, one above the
/// other. Mirrored feeds also change places, as they would in a mirror.
Layout LayOut(const Theme& theme, ImVec2 window, const Stereo<ImageSize>& images, bool mirrored);

}  // namespace ghostboard
