#pragma once

#include "app/ui/image_pane.h"
#include "core/guide/guide_options.h"

namespace ghostboard {

/// Two feeds, as large as their aspects allow: side by side or, in a tall room, one above the
/// other. For an operator who faces the cameras they are mirrored and change places.
Stereo<ImagePlace> PlaceFeeds(const Box& room, float gap, const Stereo<ImageSize>& images,
                              Stereo<Orientation> orientations, Standing standing);

/// Of the guidance screen.
struct Layout {
  Box banner;
  Box count;
  Box stage;  ///< All the room that the feeds have.
  Stereo<ImagePlace> feeds;
  Box chart;
  Box rig;
};

/// The chart and the rig view go beside the feeds or below them, whichever leaves those larger.
Layout LayOut(const Theme& theme, const Box& screen, const GuideOptions& options, Standing standing,
              bool with_panels);

}  // namespace ghostboard
