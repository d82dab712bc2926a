#pragma once

#include <optional>

#include "app/ui/image_pane.h"
#include "app/ui/ui.h"
#include "core/geometry/common_view.h"

namespace ghostboard {

/// Lets the user drag a box round the specimen in a picture of the left camera's view.
class RegionDrag {
 public:
  /// Draws the present region, or the box that is being dragged. Returns that once it is let go.
  std::optional<Region> Draw(const Ui& ui, const ImagePlace& place,
                             const std::optional<Region>& present);

 private:
  std::optional<Vector2d> start_px_;
};

}  // namespace ghostboard
