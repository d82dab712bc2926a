#include "tests/support/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "core/base/text.h"

namespace ghostboard {

Process::Process(std::vector<std::string> command) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& argument : command) arguments.push_back(argument.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, 1, (scratch_ / "out").c_str(), O_WRONLY | O_CREAT,
                                   0600);
  posix_spawn_file_actions_addopen(&actions, 2, (scratch_ / "err").c_str(), O_WRONLY | O_CREAT,
                                   0600);
  const int error = posix_spawnp(&id_, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0)
    throw std::runtime_error("Cannot start " + command[0] +
                             "; ./run test installs what the tests need.");
}

Process::~Process() {
  if (id_ < 0) return;
  Signal(SIGTERM);
  waitpid(id_, nullptr, 0);
}

void Process::Signal(int number) const {
  if (id_ > 0) kill(id_, number);
}

Outcome Process::Wait() {
  int status = 0;
  waitpid(std::exchange(id_, -1), &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), OutputSoFar(),
          ReadTextFile(scratch_ / "err")};
}

std::vector<std::string> Ghostboard(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), GHOSTBOARD_PROGRAM);
  return arguments;
}

bool Eventually(const std::function<bool()>& condition) {
  const auto limit =
      std::chrono::steady_clock::now() + std::chrono::minutes(GHOSTBOARD_PATIENCE_MINUTES);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > limit) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return true;
}

VirtualDisplay::VirtualDisplay(const std::vector<std::string>& extra_arguments) {
  std::vector<std::string> command = {"Xvfb",     "-displayfd", "1", "-nolisten",  "tcp",
                                      "-noreset", "-screen",    "0", "1280x720x24"};
  command.insert(command.end(), extra_arguments.begin(), extra_arguments.end());
  server_ = std::make_unique<Process>(command);
  if (!Eventually([&] { return server_->OutputSoFar().ends_with('\n'); }))
    throw std::runtime_error("Xvfb did not start.");
  setenv("HOME", home_.Folder().c_str(), 1);
  for (const char* name : {"XDG_CONFIG_HOME", "XDG_DATA_HOME", "DBUS_SESSION_BUS_ADDRESS"})
    unsetenv(name);
  setenv("DISPLAY", (":" + std::string(Trim(server_->OutputSoFar()))).c_str(), 1);
}

void VirtualDisplay::Press(const std::string& key) { Process({"xdotool", "key", key}).Wait(); }

namespace {

std::string OnWindow(const std::vector<std::string>& actions) {
  std::vector<std::string> command = {"xdotool", "search", "--onlyvisible", "--class",
                                      "ghostboard"};
  command.insert(command.end(), actions.begin(), actions.end());
  return Process(command).Wait().out;
}

/// The pause lets the window draw a frame, in which it sees the mouse there.
void MoveMouseThen(int x, int y, const std::vector<std::string>& actions) {
  const auto [width, height] = ParseDimensions(VirtualDisplay::WindowSize()).value();
  std::vector<std::string> all = {"mousemove",
                                  "--window",
                                  "%1",
                                  std::to_string(x * width / 1920),
                                  std::to_string(y * height / 1080),
                                  "sleep",
                                  "0.4"};
  all.insert(all.end(), actions.begin(), actions.end());
  all.insert(all.end(), {"sleep", "0.4"});
  OnWindow(all);
}

}  // namespace

void VirtualDisplay::Type(const std::string& text) {
  Process({"xdotool", "sleep", "0.8", "type", text}).Wait();
  std::this_thread::sleep_for(std::chrono::milliseconds(300));
}

void VirtualDisplay::Click(int x, int y) { MoveMouseThen(x, y, {"click", "--window", "0", "1"}); }

void VirtualDisplay::Drag(int x, int y, int to_x, int to_y) {
  MoveMouseThen(x, y, {"mousedown", "--window", "0", "1"});
  MoveMouseThen(to_x, to_y, {"mouseup", "--window", "0", "1"});
}

std::string VirtualDisplay::Title() { return OnWindow({"getwindowname"}); }

bool VirtualDisplay::Shows(const std::string& words) {
  std::string title;
  const bool shown = Eventually([&] { return (title = Title()).find(words) != std::string::npos; });
  EXPECT_TRUE(shown) << "'" << words << "' did not come; the title is " << title;
  return shown;
}

void VirtualDisplay::Resize(int width, int height) {
  OnWindow({"windowsize", std::to_string(width), std::to_string(height)});
}

std::string VirtualDisplay::WindowSize() {
  const std::string text = OnWindow({"getwindowgeometry"});
  const std::size_t at = text.find("Geometry:");
  return at == std::string::npos ? "" : std::string(Trim(text.substr(at + 9)));
}

}  // namespace ghostboard
