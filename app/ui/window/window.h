#pragma once

#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "app/ui/widgets/theme.h"
#include "app/ui/window/keys.h"
#include "core/geometry/camera.h"

struct GLFWwindow;

namespace ghostboard {

/// Sticks run from -1 to 1, rightwards and downwards.
struct Gamepad {
  Vector2d left_stick = Vector2d::Zero();
  Vector2d right_stick = Vector2d::Zero();
  Vector2d triggers = Vector2d::Zero();  ///< Left and right, from 0 to 1.
  double bumpers = 0;                    ///< The right one less the left.
};

/// The program's one window, with an OpenGL 3.3 core context and Dear ImGui.
class Window {
 public:
  /// Throws InputError if there is no display or no OpenGL 3.3.
  explicit Window(const std::string& title);
  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;
  ~Window();

  /// Returns after input, a Wake, or a tenth of a second.
  void WaitForEvents();
  /// May be called from any thread while a window exists.
  static void Wake();
  /// Whether Esc was pressed, even in a text field, which keeps all keys from its screen.
  static bool EscapeWhileTyping();
  /// The keys pressed since the last call. A held key counts once.
  std::vector<Key> TakeKeys() { return std::exchange(keys_, {}); }

  /// For how long a key has been down, or 0.
  [[nodiscard]] double HeldS(Key key) const;
  static std::optional<Gamepad> FirstGamepad();

  /// Between these two, draw with OpenGL and with ImGui. ImGui's part ends up on top.
  const Theme& BeginFrame();
  void EndFrame();
  void Present();

  [[nodiscard]] ImageSize FramebufferSize() const;
  [[nodiscard]] bool CloseRequested() const;
  [[nodiscard]] bool IsFullscreen() const;
  void SetTitle(const std::string& title);
  /// Monitors of one name, as is usual on Windows, are told apart by a number.
  static std::vector<std::string> MonitorNames();
  /// Which of those fullscreen is to use. Throws InputError if there is no such monitor.
  void ChooseMonitor(int index);
  /// On the chosen monitor, or else on the one that holds the window.
  void SetFullscreen(bool fullscreen);
  void Hide();
  void Show();

 private:
  struct Terminate {
    void operator()(GLFWwindow* window) const;
  };

  void OnKey(int code, int scancode, int action);

  std::unique_ptr<GLFWwindow, Terminate> window_;
  std::string title_;
  std::optional<int> monitor_;
  std::map<Key, double> down_since_s_;
  /// GLFW's codes of the keys pressed since the last frame, and in the one before.
  std::vector<int> tapped_;
  std::vector<int> tapped_before_;
  std::vector<Key> keys_;
  Theme theme_;
  ImageSize shown_size_;
  Eigen::Vector2i windowed_position_ = Eigen::Vector2i::Zero();
  ImageSize windowed_size_;
};

}  // namespace ghostboard
