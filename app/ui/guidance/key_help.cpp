#include "app/ui/guidance/key_help.h"

namespace ghostboard {

void DrawKeyHelp(const Ui& ui, const std::string& noun, const std::string& more) {
  const auto rows = std::to_array<std::pair<const char*, std::string>>(
      {{"Space", "Capture now"},
       {"Page Down", "Go on: capture, take an easier pose, or finish"},
       {"U, Page Up", "Undo the last " + noun},
       {"E, S", "An easier pose; another pose"},
       {"Enter, C", "Finish; carry on after the end"},
       {"M", "I stand behind the cameras, or face them"},
       {"V, D", "Chart and rig view; the expert's figures"},
       {"Drag, W", "Box the specimen in the first feed; the whole view again"},
       {"A", "Sound on or off"},
       {"P", "Pause a video or a virtual rig"},
       {"F, Esc", "Fullscreen; leave it"},
       {"Q", "Close. Every " + noun + " is already saved."},
       {"?", "Hide this list"}});
  ImGui::SetNextWindowPos(ui.screen.At(0.5F, 0.5F), ImGuiCond_Always, {0.5F, 0.5F});
  ImGui::SetNextWindowSizeConstraints({ui.Px(1340), 0}, {ui.Px(1340), ui.screen.Height()});
  ImGui::SetNextWindowFocus();
  ImGui::Begin("keys", nullptr, kFixedWindow | ImGuiWindowFlags_AlwaysAutoResize);
  Paragraph(ui.theme.heading, palette::kText, "Keys");
  for (const auto& [keys, action] : rows) {
    Paragraph(ui.theme.body, palette::kGhost, keys);
    ImGui::SameLine(ui.Px(280));
    Paragraph(ui.theme.body, palette::kText, action);
  }
  if (!more.empty()) Paragraph(ui.theme.small, palette::kMuted, more);
  ImGui::End();
}

}  // namespace ghostboard
