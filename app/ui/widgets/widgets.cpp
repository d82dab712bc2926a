#include "app/ui/widgets/widgets.h"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "core/base/text.h"

namespace ghostboard {
namespace {

/// With line breaks in place of spaces. Dear ImGui would also break after the point in "0.05".
std::string Wrapped(const Font& font, std::string text, float width) {
  std::size_t space = std::string::npos;
  float line = 0;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find_first_of(" \n", start), text.size());
    const float word = TextSize(font, text.substr(start, end - start)).x;
    if (space != std::string::npos && line + word > width - 1) {
      text[space] = '\n';
      line = 0;
    }
    const bool breaks = end == text.size() || text[end] == '\n';
    line = breaks ? 0 : line + word + TextSize(font, " ").x;
    space = breaks ? std::string::npos : end;
    start = end + 1;
  }
  return text;
}

}  // namespace

Box Box::Between(ImVec2 a, ImVec2 b) {
  return {std::min(a.x, b.x), std::min(a.y, b.y), std::max(a.x, b.x), std::max(a.y, b.y)};
}

Box Box::Cell(int column, int row, int columns, int rows, float gap) const {
  const ImVec2 step((Width() + gap) / static_cast<float>(columns),
                    (Height() + gap) / static_cast<float>(rows));
  const ImVec2 corner(left + step.x * static_cast<float>(column),
                      top + step.y * static_cast<float>(row));
  return {corner.x, corner.y, corner.x + step.x - gap, corner.y + step.y - gap};
}

ImVec2 TextSize(const Font& font, const std::string& text, float wrap_width) {
  return font.face->CalcTextSizeA(font.size_px, FLT_MAX, wrap_width, text.c_str());
}

float DrawText(const Font& font, ImVec2 at, const Colour& colour, const std::string& text,
               float max_width) {
  const float width = TextSize(font, text).x;
  const float shrink = width > max_width ? max_width / width : 1;
  ImGui::GetBackgroundDrawList()->AddText(font.face, shrink * font.size_px,
                                          {at.x, at.y + (1 - shrink) * font.size_px / 2},
                                          Packed(colour), text.c_str());
  return shrink * width;
}

void DrawAligned(const Font& font, ImVec2 at, ImVec2 pivot, const Colour& colour,
                 const std::string& text) {
  const ImVec2 size = TextSize(font, text);
  DrawText(font, {at.x - pivot.x * size.x, at.y - pivot.y * size.y}, colour, text);
}

void DrawWrapped(const Font& font, ImVec2 at, const Colour& colour, const std::string& text,
                 float width) {
  ImGui::GetBackgroundDrawList()->AddText(font.face, font.size_px, at, Packed(colour),
                                          Wrapped(font, text, width).c_str(), nullptr, width);
}

std::string Shortened(const Font& font, std::string text, float width) {
  if (TextSize(font, text).x <= width) return text;
  while (!text.empty() && (ContinuesUtf8(text[0]) || TextSize(font, "…" + text).x > width))
    text.erase(0, 1);
  return "…" + text;
}

// Dear ImGui 1.92.8 swapped the flags and the thickness in these two calls.

void StrokePath(ImDrawList& list, const Colour& colour, float thickness) {
#if IMGUI_VERSION_NUM < 19276
  list.PathStroke(Packed(colour), ImDrawFlags_None, thickness);
#else
  list.PathStroke(Packed(colour), thickness);
#endif
}

void StrokeBox(ImDrawList& list, const Box& box, const Colour& colour, float thickness,
               float rounding) {
  const ImVec2 first(box.left, box.top);
  const ImVec2 last(box.right, box.bottom);
#if IMGUI_VERSION_NUM < 19276
  list.AddRect(first, last, Packed(colour), rounding, ImDrawFlags_None, thickness);
#else
  list.AddRect(first, last, Packed(colour), rounding, thickness);
#endif
}

void DrawArc(ImVec2 centre, float radius, Interval turns, float thickness, const Colour& colour) {
  const auto angle = [](double turn) { return static_cast<float>(2 * kPi * (turn - 0.25)); };
  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  list.PathArcTo(centre, radius, angle(turns.min), angle(turns.max), 64);
  StrokePath(list, colour, thickness);
}

void DrawSpinner(ImVec2 centre, float radius, float thickness) {
  constexpr double kPeriodS = 1.5;
  constexpr double kArcTurns = 0.3;
  const double turn = std::fmod(ImGui::GetTime() / kPeriodS, 1);
  DrawArc(centre, radius, {turn, turn + kArcTurns}, thickness, palette::kGhost);
}

Box DrawPlate(const Theme& theme, const Box& box, const std::string& heading) {
  ImGui::GetBackgroundDrawList()->AddRectFilled(box.At(0, 0), box.At(1, 1), Packed(palette::kPanel),
                                                theme.Px(14));
  const Box inside = box.Inset(theme.Px(16));
  DrawText(theme.small, inside.At(0, 0), palette::kText, heading, inside.Width());
  return inside.Rows(theme.Px(34), inside.Height());
}

float DrawLabel(const Theme& theme, const Font& font, ImVec2 at, ImVec2 pivot, const Colour& colour,
                const std::string& text, float max_width) {
  const ImVec2 padding(0.6F * font.size_px, 0.28F * font.size_px);
  const float wrap_width = max_width - 2 * padding.x;
  const std::string lines = Wrapped(font, text, wrap_width);
  const ImVec2 text_size = TextSize(font, lines, wrap_width);
  const ImVec2 size(text_size.x + 2 * padding.x, text_size.y + 2 * padding.y);
  const ImVec2 corner(at.x - pivot.x * size.x, at.y - pivot.y * size.y);
  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  list.AddRectFilled(corner, {corner.x + size.x, corner.y + size.y},
                     Packed(Faded(palette::kBackground, 0.85F)), theme.Px(10));
  list.AddText(font.face, font.size_px, {corner.x + padding.x, corner.y + padding.y},
               Packed(colour), lines.c_str(), nullptr, wrap_width);
  return size.y;
}

void Paragraph(const Font& font, const Colour& colour, const std::string& text) {
  font.Push();
  ImGui::PushStyleColor(ImGuiCol_Text, ToImGui(colour));
  ImGui::PushTextWrapPos();
  ImGui::TextUnformatted(Wrapped(font, text, ImGui::GetContentRegionAvail().x).c_str());
  ImGui::PopTextWrapPos();
  ImGui::PopStyleColor();
  ImGui::PopFont();
}

bool ListRow(int index, bool selected, const std::string& text, const Colour& colour) {
  const ImVec2 at = ImGui::GetCursorScreenPos();
  ImGui::PushID(index);
  const bool clicked = ImGui::Selectable("##row", selected);
  ImGui::PopID();
  ImGui::GetWindowDrawList()->AddText(at, Packed(colour), text.c_str());
  return clicked;
}

}  // namespace ghostboard
