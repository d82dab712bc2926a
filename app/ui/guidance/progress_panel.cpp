#include "app/ui/guidance/progress_panel.h"

#include <fmt/core.h>

#include "core/base/text.h"

namespace ghostboard {

void DrawCount(const Theme& theme, const Box& box, const GuideState& state, bool with_error) {
  const int to_go = state.stage == Stage::kDone ? 0 : Count(state.outlook.shape_errors_um);
  const auto line = [&](const Font& font, float top, const Colour& colour,
                        const std::string& text) {
    DrawAligned(font, {box.right, box.top + theme.Px(top)}, {1, 0}, colour, text);
  };
  line(theme.heading, 14, palette::kText, Counted(state.pairs, state.Noun()));
  if (to_go > 0)
    line(theme.body, 64, palette::kText,
         fmt::format("about {}", Counted(to_go, state.pairs == 0 ? "pose" : "more pose")));
  else if (!state.IsBusy())
    line(theme.body, 64, palette::kText,
         state.stage == Stage::kDone ? "finished" : "that is enough");
  if (with_error && state.HasResult())
    line(theme.body, 100, palette::kMuted,
         fmt::format("error {} µm", Figures(state.calibration->shape_error_um, 2)));
}

ErrorCurve ProgressCurve(const GuideState& state) {
  ErrorCurve curve{.name = "guided", .errors_um = state.shape_errors_um, .measured = state.pairs};
  const std::vector<double>& to_come = state.outlook.shape_errors_um;
  if (state.stage != Stage::kDone && state.HasResult())
    curve.errors_um.insert(curve.errors_um.end(), to_come.begin(), to_come.end());
  return curve;
}

}  // namespace ghostboard
