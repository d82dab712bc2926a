#include "app/ui/controls.h"

namespace ghostboard {

Action ActionOf(Key key) {
  // A presenter's remote sends Page Down and Page Up.
  switch (key) {
    case Key::kSpace:
    case Key::kPageDown:
      return Action::kCapture;
    case Key::kU:
    case Key::kBackspace:
    case Key::kPageUp:
      return Action::kUndo;
    case Key::kF:
    case Key::kF11:
      return Action::kFullscreen;
    case Key::kS:
      return Action::kSkip;
    case Key::kEnter:
      return Action::kFinish;
    case Key::kC:
      return Action::kCarryOn;
    case Key::kM:
      return Action::kMirror;
    case Key::kP:
      return Action::kPause;
    case Key::kD:
      return Action::kDetails;
    case Key::kQ:
      return Action::kClose;
    case Key::kEscape:
      break;
  }
  return Action::kLeaveFullscreen;
}

std::optional<Action> DrawControls(const Theme& theme, const Box& box, const Snapshot& snapshot,
                                   bool can_pause) {
  const GuideState& state = snapshot.guide;
  ImGui::SetNextWindowPos(box.At(0.5F, 0.5F), ImGuiCond_Always, {0.5F, 0.5F});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {2, 2});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowMinSize, {1, 1});
  ImGui::Begin("controls", nullptr,
               ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoBackground |
                   ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoMove);
  std::optional<Action> clicked;
  const auto button = [&](Action action, const char* label, const char* key, bool enabled = true) {
    if (KeyButton(theme, label, key, enabled)) clicked = action;
    ImGui::SameLine();
  };
  const bool playing = snapshot.source <= SourceState::kPaused;
  button(Action::kCapture, "Capture", "Space");
  button(Action::kSkip, "Skip pose", "S", state.stage == Stage::kAlign);
  button(Action::kUndo, "Undo", "U", state.pairs > 0);
  button(Action::kFinish, "Finish", "Enter", state.HasResult() && state.stage != Stage::kDone);
  if (can_pause)
    button(Action::kPause, snapshot.source == SourceState::kPaused ? "Play" : "Pause", "P",
           playing);
  button(
      Action::kMirror,
      state.standing == Standing::kFacingCameras ? "I am behind the cameras" : "I face the cameras",
      "M");
  button(Action::kDetails, "Details", "D");
  button(Action::kFullscreen, "Fullscreen", "F");
  button(Action::kClose, "Close", "Q");
  ImGui::End();
  ImGui::PopStyleVar(2);
  return clicked;
}

}  // namespace ghostboard
