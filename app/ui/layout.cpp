#include "app/ui/layout.h"

#include <algorithm>
#include <cmath>

namespace ghostboard {

Layout LayOut(const Theme& theme, ImVec2 window, const Stereo<ImageSize>& images, bool mirrored) {
  const float margin = theme.Px(24);
  const float gap = theme.Px(12);
  const float header = theme.Px(150);
  const float footer = window.y - theme.Px(68);
  const float split = window.x - margin - theme.Px(470);
  Layout layout{{margin, 0, split - margin, header},
                {split, 0, window.x - margin, header},
                {gap, header, window.x - gap, footer},
                {},
                {margin, footer, window.x - margin, window.y}};

  Stereo<float> aspects{};
  for (const int side : kSides)
    aspects[side] =
        static_cast<float>(images[side].width) / static_cast<float>(images[side].height);
  const Box& stage = layout.stage;
  const float height_beside =
      std::max(1.0F, std::min(stage.Height(), (stage.Width() - gap) / (aspects[0] + aspects[1])));
  const float width_stacked =
      std::min(stage.Width(), (stage.Height() - gap) / (1 / aspects[0] + 1 / aspects[1]));
  const bool stacked = width_stacked > 1.2F * height_beside * aspects[0];

  const ImVec2 whole =
      stacked ? ImVec2(width_stacked, width_stacked * (1 / aspects[0] + 1 / aspects[1]) + gap)
              : ImVec2(height_beside * (aspects[0] + aspects[1]) + gap, height_beside);
  ImVec2 corner(std::round(stage.At(0.5F, 0.5F).x - whole.x / 2),
                std::round(stage.At(0.5F, 0.5F).y - whole.y / 2));
  for (const int place : kSides) {
    const int side = mirrored ? 1 - place : place;
    const float width = std::floor(stacked ? whole.x : whole.y * aspects[side]);
    const float height = std::floor(stacked ? whole.x / aspects[side] : whole.y);
    layout.feeds[side] = {corner.x, corner.y, corner.x + width, corner.y + height};
    (stacked ? corner.y : corner.x) += std::round((stacked ? height : width) + gap);
  }
  return layout;
}

}  // namespace ghostboard
