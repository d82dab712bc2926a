#pragma once

#include <optional>

#include "app/ui/widgets/image_pane.h"
#include "app/ui/widgets/ui.h"
#include "core/geometry/common_view.h"

namespace ghostboard {

void DrawRegion(const Ui& ui, const ImagePlace& place, const Region& region,
                const std::string& label, const Colour& colour);

/// Lets the user drag a box in a picture.
class RegionDrag {
 public:
  /// Draws the present region, or the box that is being dragged. Returns that once it is let go.
  std::optional<Region> Draw(const Ui& ui, const ImagePlace& place,
                             const std::optional<Region>& present,
                             const std::string& label = "Specimen");

 private:
  std::optional<Vector2d> start_px_;
};

}  // namespace ghostboard
