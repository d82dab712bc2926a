#include "app/cli/guided_run.h"

#include <fmt/chrono.h>

#include <atomic>
#include <csignal>
#include <ctime>

#include "app/cli/calibration_text.h"
#include "app/ui/guide_screen.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace ghostboard {
namespace {

std::atomic<bool> interrupted = false;

/// The first Ctrl+C closes the window, so that the last pair is still solved and saved.
void CloseOnInterrupt() {
  for (const int number : {SIGINT, SIGTERM}) {
    std::signal(number, [](int received) {
      interrupted = true;
      std::signal(received, SIG_DFL);
    });
  }
}

}  // namespace

Path WorkspaceFolder(const Path& given, std::string_view prefix) {
  if (!given.empty()) return given;
  const std::string stem =
      fmt::format("{}-{:%Y%m%d-%H%M%S}", prefix, fmt::localtime(std::time(nullptr)));
  Path folder = stem;
  std::error_code error;
  for (int copy = 2; std::filesystem::exists(folder, error); ++copy)
    folder = fmt::format("{}-{}", stem, copy);
  return folder;
}

std::shared_ptr<const Calibration> RunGuided(Window& window, FrameSource& source,
                                             Workspace& workspace, PipelineOptions options,
                                             const ScreenOptions& screen_options) {
  GuideScreen screen(window, options.guide, screen_options);
  options.on_snapshot = [watch = std::move(options.on_snapshot)](const Snapshot& snapshot) {
    if (watch) watch(snapshot);
    Window::Wake();
  };
  CloseOnInterrupt();
  Pipeline pipeline(source, workspace, std::move(options));
  while (!interrupted && screen.Step(pipeline)) window.WaitForEvents();
  window.Hide();
  pipeline.Close();

  const std::shared_ptr<const Snapshot> last = pipeline.Latest();
  const GuideState& state = last->guide;
  if (state.HasResult()) PrintCalibration(*state.calibration);
  if (state.saved) fmt::print(stderr, "Saved {}\n", workspace.CalibrationPath().string());
  screen.FinishRecording();
  if (!screen_options.recording.empty())
    fmt::print(stderr, "Recorded {}\n", screen_options.recording.string());
  if (state.HasResult() && !state.saved) {
    throw InputError(
        fmt::format("{} could not be saved.", workspace.CalibrationPath().string()),
        "Make room on its disk, then start again with the same workspace: its pairs are kept.");
  }
  if (last->source == SourceState::kFailed && state.stage != Stage::kDone)
    throw std::runtime_error(last->source_problem);
  if (!state.HasResult() && state.pairs > 0) {
    fmt::print(stderr, "{} so far. Carry on with --workspace {}\n", Counted(state.pairs, "pair"),
               workspace.Folder().string());
  }
  if (!state.HasResult() && !state.problem.empty()) throw std::runtime_error(state.problem);
  return state.HasResult() ? state.calibration : nullptr;
}

}  // namespace ghostboard
