#include "app/ui/widgets/ui.h"

#include <algorithm>
#include <cmath>

namespace ghostboard {
namespace {

enum class Emphasis { kPlain, kChosen, kMain };

bool DrawButton(const Theme& theme, const std::string& label, const std::string& key, bool enabled,
                Emphasis emphasis) {
  const float padding = theme.Px(16);
  const float label_width = TextSize(theme.small, label).x;
  const float key_width = key.empty() ? 0 : TextSize(theme.small, key).x + 0.7F * padding;
  const ImVec2 size(label_width + key_width + 2 * padding, theme.Px(46));
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  const bool clicked = ImGui::InvisibleButton(label.c_str(), size) && enabled;
  const bool hovered = enabled && ImGui::IsItemHovered();
  ImGui::SameLine();

  const bool main = emphasis == Emphasis::kMain && enabled;
  const Colour fill = main                            ? Faded(palette::kGhost, hovered ? 1 : 0.9F)
                      : emphasis == Emphasis::kChosen ? Faded(palette::kGhost, 0.25F)
                      : hovered                       ? palette::kLine
                                                      : palette::kPanel;
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const ImVec2 far_corner(corner.x + size.x, corner.y + size.y);
  list.AddRectFilled(corner, far_corner, Packed(fill), theme.Px(10));
  if (!main) {
    const bool chosen = emphasis == Emphasis::kChosen;
    StrokeBox(list, Box::Between(corner, far_corner), chosen ? palette::kGhost : palette::kLine,
              chosen ? theme.Px(3) : 1, theme.Px(10));
  }
  const float top = corner.y + (size.y - theme.small.size_px) / 2;
  const float alpha = enabled ? 1 : 0.35F;
  list.AddText(theme.small.face, theme.small.size_px, {corner.x + padding, top},
               Packed(Faded(main ? palette::kBackground : palette::kText, alpha)), label.c_str());
  list.AddText(theme.small.face, theme.small.size_px,
               {corner.x + 1.7F * padding + label_width, top},
               Packed(Faded(main ? palette::kLine : palette::kGhost, alpha)), key.c_str());
  return clicked;
}

}  // namespace

bool Ui::Pressed(Key key) {
  const auto press = std::ranges::find(keys, key);
  if (press == keys.end()) return false;
  keys.erase(press);
  return true;
}

bool Ui::Button(const std::string& label, std::optional<Key> key, bool enabled) {
  return DrawButton(theme, label, key ? KeyName(*key) : "", enabled, Emphasis::kPlain) ||
         (enabled && key && Pressed(*key));
}

bool Ui::MainButton(const std::string& label, bool enabled) {
  return DrawButton(theme, label, KeyName(Key::kEnter), enabled, Emphasis::kMain) ||
         (enabled && Pressed(Key::kEnter));
}

bool Ui::Choice(const std::string& label, bool chosen) {
  return DrawButton(theme, label, "", true, chosen ? Emphasis::kChosen : Emphasis::kPlain);
}

Box Ui::Page(const std::string& heading, const std::string& line, const Colour& colour) {
  title = heading;
  const float margin = std::round(std::max(Px(48), (screen.Width() - Px(2000)) / 2));
  const float room = screen.Width() - 2 * margin;
  DrawText(theme.cue, {margin, Px(22)}, colour, heading, room);
  DrawText(theme.body, {margin, Px(100)}, palette::kMuted, line, room);
  return {margin, std::round(Px(156)), screen.right - margin,
          std::round(screen.bottom - Px(ButtonRow::kHeight + 8))};
}

bool Ui::Card(const Box& box, Key key, const std::string& heading, const std::string& text,
              const std::string& note, const Colour& note_colour) {
  const Panel panel(*this, "card " + KeyName(key), box);
  const bool clicked = ImGui::InvisibleButton("card", ImGui::GetContentRegionAvail());
  const bool hovered = ImGui::IsItemHovered();
  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  list.AddRectFilled(box.At(0, 0), box.At(1, 1), Packed(palette::kPanel), Px(18));
  StrokeBox(list, box, hovered ? palette::kGhost : palette::kLine, Px(hovered ? 4 : 1.5F), Px(18));
  const Box inside = box.Inset(Px(32));
  DrawText(theme.heading, inside.At(0, 0), palette::kText, heading, inside.Width() - Px(44));
  DrawAligned(theme.body, {inside.right, inside.top + Px(6)}, {1, 0}, palette::kGhost,
              KeyName(key));
  DrawWrapped(theme.body, {inside.left, inside.top + Px(62)}, palette::kMuted, text,
              inside.Width());
  DrawText(theme.small, {inside.left, inside.bottom - theme.small.size_px}, note_colour, note,
           inside.Width());
  return clicked || Pressed(key);
}

Panel::Panel(const Ui& ui, const std::string& name, const Box& box, Look look) {
  const bool bare = look == Look::kBare;
  ImGui::SetNextWindowPos(box.At(0, 0));
  ImGui::SetNextWindowSize({box.Width(), box.Height()});
  const float padding = std::round(ui.Px(bare ? 3 : 26));
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {padding, padding});
  ImGui::Begin(
      name.c_str(), nullptr,
      kFixedWindow |
          (bare ? ImGuiWindowFlags_NoBackground | ImGuiWindowFlags_NoBringToFrontOnFocus : 0));
  ImGui::PopStyleVar();
}

ButtonRow::ButtonRow(const Ui& ui) {
  ImGui::SetNextWindowPos({ui.screen.At(0.5F, 0).x, ui.screen.bottom - ui.Px(kHeight / 2)},
                          ImGuiCond_Always, {0.5F, 0.5F});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {3, 3});
  ImGui::Begin("buttons", nullptr,
               ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoBackground |
                   ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoMove);
  ImGui::PopStyleVar();
}

void FocusNextField() {
  // ImGui 1.90.1 moves the focus only within the panel that has it.
  ImGui::SetWindowFocus();
  ImGui::SetKeyboardFocusHere();
}

Typing TextField(const std::string& name, std::string& text, float width, const std::string& hint) {
  constexpr std::size_t kMostBytes = 4096;
  std::string buffer = text;
  buffer.resize(std::max(text.size(), kMostBytes));
  ImGui::SetNextItemWidth(width);
  const bool entered = ImGui::InputTextWithHint(
      ("##" + name).c_str(), hint.c_str(), buffer.data(), buffer.size() + 1,
      ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
  buffer.resize(std::min(buffer.find('\0'), buffer.size()));
  const bool changed = std::exchange(text, buffer) != buffer;
  return entered ? Typing::kEntered : changed ? Typing::kChanged : Typing::kNone;
}

}  // namespace ghostboard
