#include "app/ui/progress_panel.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.h"

namespace ghostboard {
namespace {

/// A bar for each pair, as tall as the error after it on a log scale: filled once captured, hollow
/// while it is a forecast.
void DrawBars(const Theme& theme, const Box& box, const std::vector<double>& errors_um,
              int captured, std::optional<double> goal_um) {
  double lowest = goal_um.value_or(1e12);
  for (const double error : errors_um) lowest = error > 0 ? std::min(lowest, error) : lowest;
  constexpr double kRange = 12;
  const auto height_of = [&](double error_um) {
    const double share =
        error_um > 0 ? std::min(std::log(error_um / lowest) / std::log(kRange), 1.0) : 1;
    return box.bottom - box.Height() * static_cast<float>(0.2 + 0.8 * share);
  };
  const float spacing =
      std::min(theme.Px(26), box.Width() / static_cast<float>(std::max(Count(errors_um), 1)));
  const float left = box.right - spacing * static_cast<float>(errors_um.size());
  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  for (int pair = 0; pair < Count(errors_um); ++pair) {
    const ImVec2 top(left + spacing * static_cast<float>(pair), height_of(errors_um[pair]));
    const ImVec2 bottom(top.x + 0.72F * spacing, box.bottom);
    if (pair < captured)
      list.AddRectFilled(top, bottom, Packed(palette::kAligned), theme.Px(3));
    else
      list.AddRect(top, bottom, Packed(palette::kMuted), theme.Px(3), 0, theme.Px(2));
  }
  if (goal_um)
    list.AddLine({left - theme.Px(8), height_of(*goal_um)}, {box.right, height_of(*goal_um)},
                 Packed(palette::kNear), theme.Px(3));
}

}  // namespace

void DrawProgress(const Theme& theme, const Box& box, const GuideState& state,
                  const GuideOptions& options) {
  const float figure_width = theme.Px(190);
  const auto right_aligned = [&](const ImFont* font, float top, float room, const Colour& colour,
                                 const std::string& text) {
    DrawText(font, {box.right - std::min(room, TextSize(font, text).x), box.top + theme.Px(top)},
             colour, text, room);
  };
  std::vector<double> errors_um = state.shape_errors_um;
  if (state.stage != Stage::kDone)
    errors_um.insert(errors_um.end(), state.outlook.shape_errors_um.begin(),
                     state.outlook.shape_errors_um.end());
  const int to_go = Count(errors_um) - state.pairs;

  std::string count = Counted(state.pairs, "pair");
  if (to_go > 0)
    count += fmt::format(", about {} {}", to_go, state.pairs == 0 ? "to go" : "more");
  else if (state.stage != Stage::kDone && !state.IsBusy())
    count += ", enough";
  right_aligned(theme.heading, 14, box.Width(), palette::kText, count);
  if (!state.HasResult()) return;

  DrawBars(theme,
           {box.left, box.top + theme.Px(70), box.right - figure_width - theme.Px(8),
            box.top + theme.Px(136)},
           errors_um, state.pairs, options.accuracy_um);
  right_aligned(theme.heading, 66, figure_width, palette::kText,
                Figures(state.calibration->shape_error_um, 2) + " µm");
  if (options.accuracy_um)
    right_aligned(theme.small, 113, figure_width, palette::kNear,
                  fmt::format("goal {:g} µm", *options.accuracy_um));
  else
    right_aligned(theme.small, 113, figure_width, palette::kMuted, "error from noise");
}

}  // namespace ghostboard
