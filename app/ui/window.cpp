#include "app/ui/window.h"

#include <epoxy/gl.h>

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <span>

#include "core/base/error.h"

namespace ghostboard {
namespace {

std::string LastGlfwError() {
  const char* description = nullptr;
  glfwGetError(&description);
  return description != nullptr ? description : "no reason given";
}

std::optional<Key> KeyOf(int code, int scancode) {
  static const std::map<int, Key> kKeys = {{GLFW_KEY_SPACE, Key::kSpace},
                                           {GLFW_KEY_ENTER, Key::kEnter},
                                           {GLFW_KEY_KP_ENTER, Key::kEnter},
                                           {GLFW_KEY_ESCAPE, Key::kEscape},
                                           {GLFW_KEY_BACKSPACE, Key::kBackspace},
                                           {GLFW_KEY_PAGE_UP, Key::kPageUp},
                                           {GLFW_KEY_PAGE_DOWN, Key::kPageDown},
                                           {GLFW_KEY_F11, Key::kF11},
                                           {GLFW_KEY_C, Key::kC},
                                           {GLFW_KEY_D, Key::kD},
                                           {GLFW_KEY_F, Key::kF},
                                           {GLFW_KEY_M, Key::kM},
                                           {GLFW_KEY_P, Key::kP},
                                           {GLFW_KEY_Q, Key::kQ},
                                           {GLFW_KEY_S, Key::kS},
                                           {GLFW_KEY_U, Key::kU}};
  // GLFW's codes are places on a US keyboard. A Latin letter printed on the key overrules that.
  const char* printed = glfwGetKeyName(code, scancode);
  if (printed != nullptr && *printed >= 'a' && *printed <= 'z')
    code = GLFW_KEY_A + (*printed - 'a');
  const auto key = kKeys.find(code);
  return key == kKeys.end() ? std::nullopt : std::optional(key->second);
}

ImageSize FirstSize() {
  constexpr ImageSize kLeast{960, 540};
  GLFWmonitor* monitor = glfwGetPrimaryMonitor();
  const GLFWvidmode* mode = monitor != nullptr ? glfwGetVideoMode(monitor) : nullptr;
  if (mode == nullptr) return kLeast;
  const int height = std::min(mode->height, mode->width * 9 / 16) * 5 / 6;
  return {height * 16 / 9, height};
}

GLFWmonitor* MonitorAt(const Eigen::Vector2i& point) {
  int count = 0;
  GLFWmonitor** monitors = glfwGetMonitors(&count);
  for (GLFWmonitor* monitor : std::span(monitors, count)) {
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
    throw InputError(fmt::format("There is no display to open a window on ({}).", LastGlfwError()),
                     "Run this on a desktop, over 'ssh -X' or under xvfb-run. 'ghostboard "
                     "calibrate' needs no display.");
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
    throw InputError(
        fmt::format("This display has no OpenGL 3.3 ({}).", reason),
        "Update the graphics driver, or install libgl1-mesa-dri and set LIBGL_ALWAYS_SOFTWARE=1.");
  }
  glfwSetWindowSizeLimits(window_.get(), 480, 270, GLFW_DONT_CARE, GLFW_DONT_CARE);
  glfwMakeContextCurrent(window_.get());
  glfwSwapInterval(1);
  glfwSetWindowUserPointer(window_.get(), this);
  glfwSetKeyCallback(
      window_.get(), [](GLFWwindow* window, int code, int scancode, int action, int /*modifiers*/) {
        const std::optional<Key> key = action == GLFW_PRESS ? KeyOf(code, scancode) : std::nullopt;
        if (key) static_cast<Window*>(glfwGetWindowUserPointer(window))->keys_.push_back(*key);
      });

  ImGui::CreateContext();
  ImGui::GetIO().IniFilename = nullptr;
  ImGui_ImplGlfw_InitForOpenGL(window_.get(), true);
  ImGui_ImplOpenGL3_Init("#version 330 core");
  ImGui_ImplOpenGL3_CreateDeviceObjects();
}

Window::~Window() {
  ImGui_ImplOpenGL3_Shutdown();
  ImGui_ImplGlfw_Shutdown();
  ImGui::DestroyContext();
}

void Window::WaitForEvents() { glfwWaitEventsTimeout(0.1); }

void Window::Wake() { glfwPostEmptyEvent(); }

const Theme& Window::BeginFrame() {
  ImageSize size;
  glfwGetWindowSize(window_.get(), &size.width, &size.height);
  if (const float scale = ScaleFor(size.width, size.height); scale != theme_.scale) {
    ImGui_ImplOpenGL3_DestroyFontsTexture();
    theme_ = LoadTheme(scale);
    ImGui_ImplOpenGL3_CreateFontsTexture();
  }
  ImGui_ImplOpenGL3_NewFrame();
  ImGui_ImplGlfw_NewFrame();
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

void Window::SetFullscreen(bool fullscreen) {
  if (fullscreen == IsFullscreen()) return;
  if (!fullscreen) {
    glfwSetWindowMonitor(window_.get(), nullptr, windowed_position_.x(), windowed_position_.y(),
                         windowed_size_.width, windowed_size_.height, 0);
    return;
  }
  glfwGetWindowPos(window_.get(), &windowed_position_.x(), &windowed_position_.y());
  glfwGetWindowSize(window_.get(), &windowed_size_.width, &windowed_size_.height);
  GLFWmonitor* monitor = MonitorAt(
      windowed_position_ + Eigen::Vector2i(windowed_size_.width, windowed_size_.height) / 2);
  const GLFWvidmode* mode = monitor != nullptr ? glfwGetVideoMode(monitor) : nullptr;
  if (mode != nullptr)
    glfwSetWindowMonitor(window_.get(), monitor, 0, 0, mode->width, mode->height,
                         mode->refreshRate);
}

void Window::Hide() {
  SetFullscreen(false);
  glfwHideWindow(window_.get());
}

}  // namespace ghostboard
