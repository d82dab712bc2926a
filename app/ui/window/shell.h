#pragma once

#include <functional>
#include <optional>

#include "app/shell_options.h"
#include "app/ui/widgets/ui.h"
#include "app/ui/window/recorder.h"

namespace ghostboard {

/// How the user left a page.
enum class Way { kBack, kOn };

/// The window and its loop. Each screen is a function that runs in it until the user leaves, so the
/// program's flow reads from top to bottom.
class Shell {
 public:
  /// Throws InputError if there can be no window, no such monitor or no recording.
  explicit Shell(const ShellOptions& options);

  /// Draws one frame. F and F11 switch fullscreen, and an Esc that no screen took leaves it.
  void Draw(const std::function<void(Ui&)>& draw);
  void WaitForEvents() { window_.WaitForEvents(); }

  /// Draws frames until `draw` gives an answer. Empty if the window is closing, or is left alone
  /// for longer than its patience.
  template <typename Answer>
  std::optional<Answer> Ask(const std::function<std::optional<Answer>(Ui&)>& draw) {
    std::optional<Answer> answer;
    while (!IsClosing() && !IsAbandoned()) {
      Draw([&](Ui& ui) { answer = draw(ui); });
      if (answer) break;
      WaitForEvents();
    }
    return answer;
  }

  /// By its close button, or by Ctrl+C. Every screen then returns, having saved what it holds.
  [[nodiscard]] bool IsClosing() const;
  void SetPatience(std::optional<double> seconds) { patience_s_ = seconds; }
  /// Whether guidance is to be heard. It lasts from one run to the next.
  [[nodiscard]] bool WantsSound() const { return wants_sound_; }
  void SetSound(bool wanted) { wants_sound_ = wanted; }
  Window& MainWindow() { return window_; }

  /// Hides the window. Throws InputError if the recording could not be put in place.
  void Finish();

 private:
  [[nodiscard]] bool IsAbandoned() const {
    return patience_s_ && ImGui::GetTime() - last_input_s_ > *patience_s_;
  }

  Window window_;
  std::optional<Recorder> recorder_;
  bool wants_sound_;
  double recorded_s_ = 0;
  double last_input_s_ = 0;
  std::optional<double> patience_s_;
};

}  // namespace ghostboard
