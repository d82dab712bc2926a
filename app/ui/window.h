#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "app/ui/theme.h"
#include "core/geometry/camera.h"

struct GLFWwindow;

namespace ghostboard {

/// The keys that Ghostboard uses. Letters go by the keyboard's layout, not by their place.
enum class Key {
  kSpace,
  kEnter,
  kEscape,
  kBackspace,
  kPageUp,
  kPageDown,
  kF11,
  kC,
  kD,
  kF,
  kM,
  kP,
  kQ,
  kS,
  kU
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
  /// The keys pressed since the last call. A held key counts once.
  std::vector<Key> TakeKeys() { return std::exchange(keys_, {}); }

  /// Between these two, draw with OpenGL and with ImGui. ImGui's part ends up on top.
  const Theme& BeginFrame();
  void EndFrame();
  void Present();

  [[nodiscard]] ImageSize FramebufferSize() const;
  [[nodiscard]] bool CloseRequested() const;
  [[nodiscard]] bool IsFullscreen() const;
  /// On the monitor that holds the window.
  void SetFullscreen(bool fullscreen);
  void Hide();

 private:
  struct Terminate {
    void operator()(GLFWwindow* window) const;
  };

  std::unique_ptr<GLFWwindow, Terminate> window_;
  std::vector<Key> keys_;
  Theme theme_;
  Eigen::Vector2i windowed_position_ = Eigen::Vector2i::Zero();
  ImageSize windowed_size_;
};

}  // namespace ghostboard
