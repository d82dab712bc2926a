#include "app/ui/guidance/error_chart.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// It runs from half a pair before the second, where curves begin, to half a pair after the last.
struct ChartAxes {
  Box plot;
  int pairs = 0;
  Interval range_um;

  [[nodiscard]] ImVec2 At(double pair, double error_um) const {
    const double height = std::log(error_um / range_um.min) / std::log(range_um.max / range_um.min);
    return plot.At(static_cast<float>((pair - 1.5) / (pairs - 1)),
                   static_cast<float>(1 - std::min(height, 1.0)));
  }
};

void DrawMarker(const ErrorCurve& curve, ImVec2 at, float radius, bool filled) {
  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  const auto shape = [&](float size, const Colour& colour) {
    if (curve.squares)
      list.AddRectFilled({at.x - size, at.y - size}, {at.x + size, at.y + size}, Packed(colour));
    else
      list.AddCircleFilled(at, 1.15F * size, Packed(colour), 20);
  };
  shape(radius, curve.colour);
  if (!filled) shape(0.62F * radius, palette::kPanel);
}

void DrawGrid(const Theme& theme, const ChartAxes& axes) {
  const Box& plot = axes.plot;
  float last_y = INFINITY;
  // A line at 1, 2 and 5 times each power of ten, where there is room for its label.
  for (int step = 3 * static_cast<int>(std::floor(std::log10(axes.range_um.min)));; ++step) {
    const double value =
        std::array{1, 2, 5}[(step % 3 + 3) % 3] * std::pow(10.0, std::floor(step / 3.0));
    if (value > axes.range_um.max) break;
    const float y = axes.At(0, value).y;
    if (value < axes.range_um.min || last_y - y < theme.Px(30)) continue;
    last_y = y;
    ImGui::GetBackgroundDrawList()->AddLine({plot.left, y}, {plot.right, y}, Packed(palette::kLine),
                                            theme.Px(1.5F));
    DrawAligned(theme.small, {plot.left - theme.Px(8), y}, {1, 0.5F}, palette::kMuted,
                fmt::format("{:g}", value));
  }
  const int every =
      2 * (1 + static_cast<int>(static_cast<float>(axes.pairs) * theme.Px(22) / plot.Width()));
  for (int pair = every; pair <= axes.pairs; pair += every)
    DrawAligned(theme.small, {axes.At(pair, 1).x, plot.bottom + theme.Px(4)}, {0.5F, 0},
                palette::kMuted, std::to_string(pair));
}

}  // namespace

void DrawErrorChart(const Theme& theme, const Box& box, std::span<const ErrorCurve> curves,
                    std::optional<double> goal_um, const std::string& noun) {
  const Box inside = DrawPlate(theme, box, "Error in µm, by " + noun + "s");
  Interval range{goal_um.value_or(INFINITY), goal_um.value_or(0)};
  constexpr int kLeastPairs = 8;
  int pairs = kLeastPairs;
  for (const ErrorCurve& curve : curves) {
    pairs = std::max(pairs, Count(curve.errors_um));
    for (const double error_um : curve.errors_um) {
      if (error_um > 0) range = {std::min(range.min, error_um), std::max(range.max, error_um)};
    }
  }
  if (std::ranges::none_of(curves, [](const ErrorCurve& curve) { return curve.measured >= 2; }) ||
      range.max == 0) {
    DrawWrapped(theme.small, inside.At(0, 0), palette::kMuted,
                "It appears after the second " + noun + ".", inside.Width());
    return;
  }
  const bool has_legend = curves.size() > 1 || goal_um;
  // The top of the scale lies between these multiples of the least error.
  constexpr Interval kTopOverLeast{2.5, 100};
  const ChartAxes axes{
      .plot = {inside.left + theme.Px(44), inside.top + theme.Px(has_legend ? 44 : 12),
               inside.right, inside.bottom - theme.Px(28)},
      .pairs = pairs,
      .range_um = {0.8 * range.min, std::clamp(1.2 * range.max, kTopOverLeast.min * range.min,
                                               kTopOverLeast.max * range.min)}};
  DrawGrid(theme, axes);
  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  const float radius =
      std::clamp(0.3F * axes.plot.Width() / static_cast<float>(pairs), theme.Px(3.5F), theme.Px(8));
  float legend_x = inside.left;
  if (goal_um) {
    list.AddLine(axes.At(1.5, *goal_um), axes.At(pairs + 0.5, *goal_um), Packed(palette::kNear),
                 theme.Px(3));
    DrawText(theme.small, inside.At(0, 0), palette::kNear, fmt::format("— goal {:g} µm", *goal_um));
  }
  for (const ErrorCurve& curve : curves) {
    const std::vector<double>& errors = curve.errors_um;
    // A pair that was solved together with the next has no error of its own.
    std::optional<ImVec2> last;
    for (int i = 1; i < Count(errors); ++i) {
      if (errors[i] <= 0) continue;
      const ImVec2 at = axes.At(i + 1, errors[i]);
      if (last)
        list.AddLine(*last, at, Packed(Faded(curve.colour, i < curve.measured ? 1 : 0.3F)),
                     theme.Px(3));
      last = at;
    }
    for (int i = 1; i < Count(errors); ++i) {
      if (errors[i] > 0) DrawMarker(curve, axes.At(i + 1, errors[i]), radius, i < curve.measured);
    }
    if (curves.size() == 1) continue;
    DrawMarker(curve, {legend_x + theme.Px(8), inside.top + theme.small.size_px / 2}, theme.Px(7),
               true);
    legend_x += theme.Px(44) + DrawText(theme.small, {legend_x + theme.Px(24), inside.top},
                                        curve.colour, curve.name);
  }
}

}  // namespace ghostboard
