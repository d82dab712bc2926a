#pragma once

#include "app/ui/widgets/image_pane.h"
#include "core/guide/guide_options.h"

namespace ghostboard {

/// Which feeds there are, and how they are to be shown.
struct FeedList {
  std::vector<ImageSize> images;
  PerCamera<Orientation> orientations{};
  /// For an operator who faces the cameras they are mirrored and change places.
  Standing standing = Standing::kBehindCameras;
  /// The rest are small, in a column beside these. All, if it is empty.
  CameraSet large{};
};

/// As large as their aspects allow: side by side or, if that makes them larger, in several rows.
std::vector<ImagePlace> PlaceFeeds(const Box& room, float gap, const FeedList& feeds);

/// Of the guidance screen.
struct Layout {
  Box banner;
  Box count;
  Box stage;  ///< All the room that the feeds have.
  std::vector<ImagePlace> feeds;
  Box chart;
  Box rig;

  [[nodiscard]] const ImagePlace& LargestFeed() const;
};

/// The chart and the rig view go beside the feeds or below them, whichever leaves those larger.
Layout LayOut(const Theme& theme, const Box& screen, const FeedList& feeds, bool with_panels);

}  // namespace ghostboard
