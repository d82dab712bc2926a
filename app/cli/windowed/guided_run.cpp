#include "app/cli/windowed/guided_run.h"

#include <fmt/core.h>

#include "app/cli/calibration_text.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/files/new_folders.h"

namespace ghostboard {

Path WorkspaceFolder(const Path& given, std::string_view prefix) {
  return given.empty() ? FreshFolder({}, prefix) : given;
}

void CloseWindow(Shell& shell, const ShellOptions& options) {
  shell.Finish();
  if (!options.recording.empty()) fmt::print(stderr, "Recorded {}\n", options.recording.string());
}

bool ConcludeRun(Shell& shell, const ShellOptions& options, const Snapshot& last,
                 const Path& workspace) {
  const GuideState& state = last.guide;
  const std::string result = Workspace::CalibrationIn(workspace).string();
  if (state.HasResult()) PrintCalibration(*state.calibration);
  if (state.saved) fmt::print(stderr, "Saved {}\n", result);
  CloseWindow(shell, options);
  if (state.HasResult() && !state.saved) {
    throw InputError(
        fmt::format("{} could not be saved.", result),
        fmt::format(
            "Make room on its disk, then start again with the same workspace: its {}s are kept.",
            state.Noun()));
  }
  if (last.source == SourceState::kFailed && state.stage != Stage::kDone)
    throw std::runtime_error(last.source_problem);
  if (!state.HasResult() && state.pairs > 0)
    fmt::print(stderr, "{} so far. Carry on with --workspace {}\n",
               Counted(state.pairs, state.Noun()), workspace.string());
  if (!state.HasResult() && !state.problem.empty()) throw std::runtime_error(state.problem);
  return state.HasResult();
}

}  // namespace ghostboard
