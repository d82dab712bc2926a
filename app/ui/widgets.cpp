#include "app/ui/widgets.h"

#include <algorithm>
#include <cfloat>

namespace ghostboard {

ImVec2 TextSize(const ImFont* font, const std::string& text, float wrap_width) {
  return font->CalcTextSizeA(font->FontSize, FLT_MAX, wrap_width, text.c_str());
}

float DrawText(const ImFont* font, ImVec2 at, const Colour& colour, const std::string& text,
               float max_width) {
  const float width = TextSize(font, text).x;
  const float shrink = width > max_width ? max_width / width : 1;
  ImGui::GetBackgroundDrawList()->AddText(font, shrink * font->FontSize,
                                          {at.x, at.y + (1 - shrink) * font->FontSize / 2},
                                          Packed(colour), text.c_str());
  return shrink * width;
}

void DrawLabel(const Theme& theme, const ImFont* font, ImVec2 at, ImVec2 pivot,
               const Colour& colour, const std::string& text, float max_width) {
  const ImVec2 padding(0.6F * font->FontSize, 0.28F * font->FontSize);
  const float wrap_width = max_width - 2 * padding.x;
  const ImVec2 text_size = TextSize(font, text, wrap_width);
  const ImVec2 size(text_size.x + 2 * padding.x, text_size.y + 2 * padding.y);
  const ImVec2 corner(at.x - pivot.x * size.x, at.y - pivot.y * size.y);
  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  list.AddRectFilled(corner, {corner.x + size.x, corner.y + size.y},
                     Packed(Faded(palette::kBackground, 0.85F)), theme.Px(10));
  list.AddText(font, font->FontSize, {corner.x + padding.x, corner.y + padding.y}, Packed(colour),
               text.c_str(), nullptr, wrap_width);
}

void Paragraph(ImFont* font, const Colour& colour, const std::string& text) {
  ImGui::PushFont(font);
  ImGui::PushStyleColor(ImGuiCol_Text, ToImGui(colour));
  ImGui::PushTextWrapPos();
  ImGui::TextUnformatted(text.c_str());
  ImGui::PopTextWrapPos();
  ImGui::PopStyleColor();
  ImGui::PopFont();
}

bool KeyButton(const Theme& theme, const std::string& label, const std::string& key, bool enabled) {
  const float padding = theme.Px(16);
  const float label_width = TextSize(theme.small, label).x;
  const ImVec2 size(label_width + TextSize(theme.small, key).x + 2.7F * padding, theme.Px(44));
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  const bool clicked = ImGui::InvisibleButton(key.c_str(), size) && enabled;

  ImDrawList& list = *ImGui::GetWindowDrawList();
  const ImVec2 far_corner(corner.x + size.x, corner.y + size.y);
  list.AddRectFilled(corner, far_corner,
                     Packed(enabled && ImGui::IsItemHovered() ? palette::kLine : palette::kPanel),
                     theme.Px(10));
  list.AddRect(corner, far_corner, Packed(palette::kLine), theme.Px(10));
  const float top = corner.y + (size.y - theme.small->FontSize) / 2;
  const float alpha = enabled ? 1 : 0.35F;
  list.AddText(theme.small, theme.small->FontSize, {corner.x + padding, top},
               Packed(Faded(palette::kText, alpha)), label.c_str());
  list.AddText(theme.small, theme.small->FontSize, {corner.x + 1.7F * padding + label_width, top},
               Packed(Faded(palette::kGhost, alpha)), key.c_str());
  return clicked;
}

}  // namespace ghostboard
