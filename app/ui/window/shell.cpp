#include "app/ui/window/shell.h"

#include "core/system/interrupt.h"

namespace ghostboard {

Shell::Shell(const ShellOptions& options) : window_("Ghostboard"), wants_sound_(options.sound) {
  if (options.monitor) window_.ChooseMonitor(*options.monitor);
  window_.SetFullscreen(options.fullscreen || options.monitor);
  if (!options.recording.empty()) recorder_.emplace(options.recording, window_.FramebufferSize());
  CatchInterrupts();
}

void Shell::Draw(const std::function<void(Ui&)>& draw) {
  const Theme& theme = window_.BeginFrame();
  const ImGuiIO& io = ImGui::GetIO();
  Ui ui{.window = window_,
        .theme = theme,
        .screen = {0, 0, io.DisplaySize.x, io.DisplaySize.y},
        .keys = window_.TakeKeys()};
  if (!ui.keys.empty() || io.MouseDelta.x != 0 || io.MouseDelta.y != 0)
    last_input_s_ = ImGui::GetTime();
  ui.last_input_s = last_input_s_;
  if (io.WantTextInput) std::erase_if(ui.keys, [](Key key) { return key != Key::kF11; });
  ClearCanvas(window_.FramebufferSize(), palette::kBackground);
  draw(ui);
  window_.EndFrame();
  recorded_s_ += ui.recorded_step_s.value_or(io.DeltaTime);
  if (recorder_) recorder_->Record(recorded_s_, window_.FramebufferSize());
  window_.Present();
  window_.SetTitle(ui.title.empty() || ui.title == "Ghostboard" ? "Ghostboard"
                                                                : "Ghostboard: " + ui.title);
  if (ui.Pressed(Key::kF) || ui.Pressed(Key::kF11)) window_.SetFullscreen(!window_.IsFullscreen());
  if (ui.Pressed(Key::kEscape)) window_.SetFullscreen(false);
}

bool Shell::IsClosing() const { return IsInterrupted() || window_.CloseRequested(); }

void Shell::Finish() {
  window_.Hide();
  if (recorder_) recorder_->Finish();
}

}  // namespace ghostboard
