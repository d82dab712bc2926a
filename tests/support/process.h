#pragma once

#include <memory>
#include <utility>

#include "tests/support/fixtures.h"

namespace ghostboard {

struct Outcome {
  int exit_code = -1;  ///< 128 plus the signal, if one ended it.
  std::string out;
  std::string err;
};

/// A child process, started with no shell, and ended with the object if it still runs.
class Process {
 public:
  explicit Process(std::vector<std::string> command);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void Signal(int number) const;
  [[nodiscard]] std::string OutputSoFar() const { return ReadTextFile(scratch_ / "out"); }
  Outcome Wait();

 private:
  Scratch scratch_;
  int id_ = -1;
};

std::vector<std::string> Ghostboard(std::vector<std::string> arguments);
inline Outcome RunGhostboard(std::vector<std::string> arguments) {
  return Process(Ghostboard(std::move(arguments))).Wait();
}

/// Polls until the condition holds. The limit only keeps a failing test from hanging.
bool Eventually(const std::function<bool()>& condition);

/// An X server of its own, which this process and its children then use.
class VirtualDisplay {
 public:
  explicit VirtualDisplay(const std::vector<std::string>& extra_arguments = {});

  static void Press(const std::string& key);
  static void Type(const std::string& text);
  /// Places are in the window, as if it were 1920x1080.
  static void Click(int x, int y);
  static void Drag(int x, int y, int to_x, int to_y);
  /// The window's title, which says what the screen says.
  static std::string Title();
  /// Waits until the title has these words.
  static bool Shows(const std::string& words);
  static void Resize(int width, int height);
  /// "1280x720", or nothing while there is no window.
  static std::string WindowSize();

  /// The home folder of the programs that it shows.
  [[nodiscard]] const Scratch& Home() const { return home_; }

 private:
  Scratch home_;
  std::unique_ptr<Process> server_;
};

}  // namespace ghostboard
