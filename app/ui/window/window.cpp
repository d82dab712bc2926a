#include "app/ui/window/window.h"

#include <epoxy/gl.h>

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <span>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/base/text.h"
#include "core/system/advice.h"

namespace ghostboard {
namespace {

std::string LastGlfwError() {
  const char* description = nullptr;
  glfwGetError(&description);
  return description != nullptr ? description : "no reason given";
}

std::span<GLFWmonitor*> Monitors() {
  int count = 0;
  GLFWmonitor** monitors = glfwGetMonitors(&count);
  return {monitors, static_cast<std::size_t>(count)};
}

/// Five sixths of the largest 16:9 box on the main monitor.
ImageSize FirstSize() {
  constexpr ImageSize kWithoutMonitor{960, 540};
  GLFWmonitor* monitor = glfwGetPrimaryMonitor();
  const GLFWvidmode* mode = monitor != nullptr ? glfwGetVideoMode(monitor) : nullptr;
  if (mode == nullptr) return kWithoutMonitor;
  const int height = std::min(mode->height, mode->width * 9 / 16) * 5 / 6;
  return {height * 16 / 9, height};
}

GLFWmonitor* MonitorAt(const Eigen::Vector2i& point) {
  for (GLFWmonitor* monitor : Monitors()) {
    Eigen::Vector2i corner;
    glfwGetMonitorPos(monitor, &corner.x(), &corner.y());
    const GLFWvidmode* mode = glfwGetVideoMode(monitor);
    if (mode != nullptr &&
        Eigen::AlignedBox2i(corner, corner + Eigen::Vector2i(mode->width, mode->height))
            .contains(point))
      return monitor;
  }
  return glfwGetPrimaryMonitor();
}

}  // namespace

void Window::Terminate::operator()(GLFWwindow* /*window*/) const { glfwTerminate(); }

Window::Window(const std::string& title) {
  if (glfwInit() == GLFW_FALSE) {
    throw InputError(
        fmt::format("There is no display to open a window on ({}).", LastGlfwError()),
        fmt::format("{} 'ghostboard calibrate' needs no display; see 'ghostboard --help'.",
                    kAdvice.no_display));
  }
  glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
  glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
  glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
  glfwWindowHint(GLFW_AUTO_ICONIFY, GLFW_FALSE);
  glfwWindowHintString(GLFW_X11_CLASS_NAME, "ghostboard");
  windowed_size_ = FirstSize();
  window_.reset(glfwCreateWindow(windowed_size_.width, windowed_size_.height, title.c_str(),
                                 nullptr, nullptr));
  if (!window_) {
    const std::string reason = LastGlfwError();
    glfwTerminate();
    throw InputError(fmt::format("This display has no OpenGL 3.3 ({}).", reason),
                     kAdvice.no_opengl);
  }
  glfwSetWindowSizeLimits(window_.get(), 480, 270, GLFW_DONT_CARE, GLFW_DONT_CARE);
  glfwMakeContextCurrent(window_.get());
  glfwSwapInterval(1);
  glfwSetWindowUserPointer(window_.get(), this);
  glfwSetCharCallback(window_.get(), [](GLFWwindow* window, unsigned character) {
    if (character == '?')
      static_cast<Window*>(glfwGetWindowUserPointer(window))->keys_.push_back(Key::kQuestion);
  });

  ImGui::CreateContext();
  ImGui::GetIO().IniFilename = nullptr;
  ImGui_ImplGlfw_InitForOpenGL(window_.get(), true);
  glfwSetKeyCallback(
      window_.get(), [](GLFWwindow* window, int code, int scancode, int action, int modifiers) {
        static_cast<Window*>(glfwGetWindowUserPointer(window))->OnKey(code, scancode, action);
        // From 1.87, ImGui takes a frame for each key and another for its character, so typing
        // would fall behind the keys that we read ourselves. It needs only the character.
        const bool types = code >= GLFW_KEY_SPACE && code <= GLFW_KEY_WORLD_2 &&
                           action != GLFW_RELEASE && (modifiers & GLFW_MOD_CONTROL) == 0;
        if (!types) ImGui_ImplGlfw_KeyCallback(window, code, scancode, action, modifiers);
      });
  ImGui_ImplOpenGL3_Init("#version 330 core");
  ImGui_ImplOpenGL3_CreateDeviceObjects();
}

Window::~Window() {
  ImGui_ImplOpenGL3_Shutdown();
  ImGui_ImplGlfw_Shutdown();
  ImGui::DestroyContext();
}

void Window::OnKey(int code, int scancode, int action) {
  if (action == GLFW_PRESS && code >= 0) tapped_.push_back(code);
  const std::optional<Key> key = KeyOf(code, scancode);
  if (key && action == GLFW_RELEASE) down_since_s_.erase(*key);
  if (!key || action != GLFW_PRESS) return;
  keys_.push_back(*key);
  down_since_s_[*key] = glfwGetTime();
}

double Window::HeldS(Key key) const {
  const auto since = down_since_s_.find(key);
  return since == down_since_s_.end() ? 0 : glfwGetTime() - since->second;
}

std::optional<Gamepad> Window::FirstGamepad() {
  for (int joystick = 0; joystick <= GLFW_JOYSTICK_LAST; ++joystick) {
    GLFWgamepadstate state{};
    if (glfwGetGamepadState(joystick, &state) == GLFW_FALSE) continue;
    const auto axes = [&](int first, int second) {
      return Vector2d(state.axes[first], state.axes[second]);
    };
    return Gamepad{
        .left_stick = axes(GLFW_GAMEPAD_AXIS_LEFT_X, GLFW_GAMEPAD_AXIS_LEFT_Y),
        .right_stick = axes(GLFW_GAMEPAD_AXIS_RIGHT_X, GLFW_GAMEPAD_AXIS_RIGHT_Y),
        .triggers =
            (axes(GLFW_GAMEPAD_AXIS_LEFT_TRIGGER, GLFW_GAMEPAD_AXIS_RIGHT_TRIGGER).array() + 1) / 2,
        .bumpers = 1.0 * state.buttons[GLFW_GAMEPAD_BUTTON_RIGHT_BUMPER] -
                   state.buttons[GLFW_GAMEPAD_BUTTON_LEFT_BUMPER]};
  }
  return std::nullopt;
}

bool Window::EscapeWhileTyping() {
#if IMGUI_VERSION_NUM < 18700
  return ImGui::IsKeyPressed(ImGui::GetKeyIndex(ImGuiKey_Escape));
#else
  return ImGui::IsKeyPressed(ImGuiKey_Escape);
#endif
}

void Window::WaitForEvents() { glfwWaitEventsTimeout(0.1); }

void Window::Wake() { glfwPostEmptyEvent(); }

const Theme& Window::BeginFrame() {
  ImageSize size;
  glfwGetWindowSize(window_.get(), &size.width, &size.height);
  // On Windows, a window that is minimised has no size.
  if (size.IsKnown()) shown_size_ = size;
  if (const float scale = ScaleFor(shown_size_.width, shown_size_.height); scale != theme_.scale) {
    ImGui_ImplOpenGL3_DestroyDeviceObjects();
    theme_ = LoadTheme(scale);
    ImGui_ImplOpenGL3_CreateDeviceObjects();
  }
  ImGui_ImplOpenGL3_NewFrame();
  ImGui_ImplGlfw_NewFrame();
  ImGui::GetIO().DisplaySize = {static_cast<float>(shown_size_.width),
                                static_cast<float>(shown_size_.height)};
#if IMGUI_VERSION_NUM < 18700
  // Before it had a queue of events, ImGui missed a key that went down and up between two frames.
  bool* down = ImGui::GetIO().KeysDown;
  for (const int code : tapped_before_) down[code] = glfwGetKey(window_.get(), code) == GLFW_PRESS;
  for (const int code : tapped_) down[code] = true;
#endif
  tapped_before_ = std::exchange(tapped_, {});
  ImGui::NewFrame();
  return theme_;
}

void Window::EndFrame() {
  ImGui::Render();
  ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
}

void Window::Present() { glfwSwapBuffers(window_.get()); }

ImageSize Window::FramebufferSize() const {
  ImageSize size;
  glfwGetFramebufferSize(window_.get(), &size.width, &size.height);
  return size;
}

bool Window::CloseRequested() const { return glfwWindowShouldClose(window_.get()) != 0; }

bool Window::IsFullscreen() const { return glfwGetWindowMonitor(window_.get()) != nullptr; }

void Window::SetTitle(const std::string& title) {
  if (std::exchange(title_, title) != title) glfwSetWindowTitle(window_.get(), title.c_str());
}

std::vector<std::string> Window::MonitorNames() {
  std::vector<std::string> names;
  std::map<std::string, int> counts;
  for (GLFWmonitor* monitor : Monitors()) {
    const std::string name = glfwGetMonitorName(monitor);
    const int count = ++counts[name];
    names.push_back(count == 1 ? name : fmt::format("{} ({})", name, count));
  }
  return names;
}

void Window::ChooseMonitor(int index) {
  if (index >= Count(Monitors())) {
    throw InputError(fmt::format("There is no monitor {}.", index + 1),
                     fmt::format("Count from 1: there {} {}.",
                                 Monitors().size() == 1 ? "is" : "are", Listed(MonitorNames())));
  }
  if (std::exchange(monitor_, index) != index) SetFullscreen(false);
}

void Window::SetFullscreen(bool fullscreen) {
  if (fullscreen == IsFullscreen()) return;
  if (!fullscreen) {
    glfwSetWindowMonitor(window_.get(), nullptr, windowed_position_.x(), windowed_position_.y(),
                         windowed_size_.width, windowed_size_.height, 0);
    return;
  }
  glfwGetWindowPos(window_.get(), &windowed_position_.x(), &windowed_position_.y());
  glfwGetWindowSize(window_.get(), &windowed_size_.width, &windowed_size_.height);
  GLFWmonitor* monitor =
      monitor_ && *monitor_ < Count(Monitors())
          ? Monitors()[*monitor_]
          : MonitorAt(windowed_position_ +
                      Eigen::Vector2i(windowed_size_.width, windowed_size_.height) / 2);
  const GLFWvidmode* mode = monitor != nullptr ? glfwGetVideoMode(monitor) : nullptr;
  if (mode != nullptr)
    glfwSetWindowMonitor(window_.get(), monitor, 0, 0, mode->width, mode->height,
                         mode->refreshRate);
}

void Window::Hide() {
  SetFullscreen(false);
  glfwHideWindow(window_.get());
}

void Window::Show() { glfwShowWindow(window_.get()); }

}  // namespace ghostboard
