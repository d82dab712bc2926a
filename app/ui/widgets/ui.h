#pragma once

#include <optional>
#include <string>
#include <vector>

#include "app/ui/widgets/widgets.h"
#include "app/ui/window/window.h"

namespace ghostboard {

/// One frame of the window: what a screen draws with, and the keys pressed since the last.
struct Ui {
  Window& window;
  const Theme& theme;
  Box screen;
  std::vector<Key> keys;
  double last_input_s = 0;  ///< On ImGui's clock.
  std::string title{};      ///< Of the window. It says what the screen says, for screen readers.
  /// By how much a recording goes on, if not by the time that has passed.
  std::optional<double> recorded_step_s{};

  [[nodiscard]] float Px(float at_1080p) const { return theme.Px(at_1080p); }

  /// Since a key was last pressed or the mouse moved.
  [[nodiscard]] double IdleS() const { return ImGui::GetTime() - last_input_s; }
  /// Takes one press of a key.
  bool Pressed(Key key);

  // A button is placed in the current Panel or ButtonRow, and the next one follows on its line.
  // They return whether it was clicked or its key pressed.
  bool Button(const std::string& label, std::optional<Key> key = std::nullopt, bool enabled = true);
  /// The one that leads on, with the key Enter.
  bool MainButton(const std::string& label, bool enabled = true);
  /// One of a few alternatives, or something that is on or off.
  bool Choice(const std::string& label, bool chosen);

  /// Draws a heading and a line below it. Returns the room between them and the ButtonRow.
  Box Page(const std::string& heading, const std::string& line,
           const Colour& colour = palette::kText);

  /// A large button. `note` stands at its foot.
  bool Card(const Box& box, Key key, const std::string& heading, const std::string& text,
            const std::string& note = "", const Colour& note_colour = palette::kMuted);
};

/// For an ImGui window that the user can neither move nor resize.
inline constexpr ImGuiWindowFlags kFixedWindow =
    ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove;

/// While it lives, widgets are laid out in the box, and scroll if they have to.
class Panel {
 public:
  enum class Look { kBare, kFilled };
  Panel(const Ui& ui, const std::string& name, const Box& box, Look look = Look::kBare);
  Panel(const Panel&) = delete;
  Panel& operator=(const Panel&) = delete;
  ~Panel() { ImGui::End(); }
};

/// While it lives, buttons are laid out along the foot of the window.
class ButtonRow {
 public:
  static constexpr float kHeight = 68;
  explicit ButtonRow(const Ui& ui);
  ButtonRow(const ButtonRow&) = delete;
  ButtonRow& operator=(const ButtonRow&) = delete;
  ~ButtonRow() { ImGui::End(); }
};

enum class Typing { kNone, kChanged, kEntered };

/// A line of text to edit. `hint` shows while it is empty.
Typing TextField(const std::string& name, std::string& text, float width,
                 const std::string& hint = "");
/// What is typed then goes into it, without a click.
void FocusNextField();

}  // namespace ghostboard
