#include "app/ui/progress_panel.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/text.h"

namespace ghostboard {

void DrawProgress(const Theme& theme, const Box& box, const GuideState& state,
                  const GuideOptions& options) {
  const auto right_aligned = [&](const ImFont* font, float top, const Colour& colour,
                                 const std::string& text) {
    DrawText(font,
             {std::max(box.left, box.right - TextSize(font, text).x), box.top + theme.Px(top)},
             colour, text, box.Width());
  };
  const int to_go = state.stage == Stage::kDone ? 0 : state.pairs_to_go;
  std::string count = Counted(state.pairs, "pair");
  if (to_go > 0)
    count += fmt::format(", about {} {}", to_go, state.pairs == 0 ? "to go" : "more");
  else if (state.stage != Stage::kDone)
    count += ", enough";
  right_aligned(theme.heading, 18, palette::kText, count);

  const int dots = state.pairs + to_go;
  const float spacing = std::min(theme.Px(30), box.Width() / static_cast<float>(std::max(dots, 1)));
  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  for (int dot = 0; dot < dots; ++dot) {
    const ImVec2 centre(box.right - spacing * (static_cast<float>(dots - dot) - 0.66F),
                        box.top + theme.Px(83));
    if (dot < state.pairs)
      list.AddCircleFilled(centre, 0.34F * spacing, Packed(palette::kAligned), 24);
    else
      list.AddCircle(centre, 0.3F * spacing, Packed(palette::kMuted), 24, theme.Px(2));
  }

  if (!state.calibration || state.pairs < options.FreePairs()) return;
  std::string error =
      fmt::format("Error from noise: {} µm", Figures(state.calibration->shape_error_um, 2));
  if (options.accuracy_um) error += fmt::format(", goal {:g}", *options.accuracy_um);
  right_aligned(theme.body, 102, palette::kMuted, error);
}

}  // namespace ghostboard
