#include <fmt/core.h>

#include "app/cli/calibration_text.h"
#include "app/cli/commands.h"
#include "app/cli/windowed/guided_run.h"
#include "app/flows/real_rig.h"
#include "app/flows/watching.h"
#include "app/ui/guidance/guide_screen.h"
#include "core/base/error.h"
#include "core/capture/camera_choice.h"
#include "core/files/new_folders.h"
#include "core/guide/camera_feed.h"
#include "core/result/calibration_file.h"
#include "core/solve/calibrate.h"
#include "core/system/interrupt.h"
#include "core/system/user_folders.h"
#include "core/workspace/output_guard.h"

namespace ghostboard {
namespace {

void Conclude(Shell& shell, const RunArguments& run, const Snapshot* last, const Path& workspace) {
  if (last != nullptr && !last->caution.empty()) fmt::print(stderr, "Warning: {}\n", last->caution);
  if (last == nullptr || !ConcludeRun(shell, run.window, *last, workspace)) {
    throw InputError(
        fmt::format("There is no calibration: too few usable {}s were captured.",
                    last != nullptr ? last->guide.Noun() : "pair"),
        fmt::format("Capture at least 2 at different tilts, and better {}.", kPlannedPairs));
  }
}

/// Only a webcam is asked about: a recording or an industrial camera is not named alone by mistake.
void RequireTwoViews(Shell& shell, const GuideArguments& arguments, FrameSource& source) {
  const SourceOptions& options = arguments.source;
  if (options.count != 2 || !options.names[kRight].empty() || arguments.side_by_side ||
      IsGenicam(options.names[kLeft]) || source.States()[kLeft].id.empty())
    return;
  if (!SeemsToHoldTwoViews(source) && !ConfirmSideBySide(shell)) {
    throw InputError(fmt::format("The two halves of camera {} do not show the same scene.",
                                 options.names[kLeft]),
                     "Name a second camera with --right, add --side-by-side, or give it as "
                     "--camera to calibrate it by itself.");
  }
}

void GuideWithCameras(GuideArguments& arguments) {
  CatchInterrupts();
  if (const Path& folder = arguments.run.workspace; !folder.empty() && IsWorkspace(folder))
    arguments.source.HoldFocus(ReadWorkspaceIdentity(folder).focus);
  std::unique_ptr<FrameSource> source = OpenSource(arguments.source);
  SuitToImages(arguments.guide, source->Sizes());
  const RunArguments& run = arguments.run;
  Shell shell(run.window);
  RequireTwoViews(shell, arguments, *source);
  Workspace workspace(WorkspaceFolder(run.workspace, "ghostboard"),
                      IdentityOf(arguments.guide.target, *source));
  Companion nobody;
  const std::shared_ptr<const Snapshot> last = RunGuidance(
      shell, *source, workspace, {.guide = arguments.guide}, nobody, run.exit_when_done);
  source.reset();
  Conclude(shell, run, last.get(), workspace.Folder());
}

void GuideBesideAnotherProgram(const GuideArguments& arguments) {
  const RunArguments& run = arguments.run;
  WatchOptions options{.folder = arguments.watched,
                       .workspace = WorkspaceFolder(run.workspace, "ghostboard"),
                       .guide = arguments.guide,
                       .exit_when_done = run.exit_when_done};
  if (run.workspace.empty() && IsWithin(options.workspace, options.folder))
    options.workspace = FreshFolder(HomeFolder() / "Ghostboard", "ghostboard");
  RequireWatchable(options.folder, options.workspace);
  // Before our own window can be in the way.
  if (const std::optional<Stereo<Region>>& boxes = arguments.live_views) {
    const std::vector<DesktopWindow> windows = ConnectToDesktop()->Windows();
    options.live_views = {ScreenBox((*boxes)[kLeft], windows),
                          ScreenBox((*boxes)[kRight], windows)};
  }
  Shell shell(run.window);
  Conclude(shell, run, GuideFromFolder(shell, options).get(), options.workspace);
}

}  // namespace

void RunGuide(const GuideArguments& given) {
  GuideArguments arguments = given;
  GuideOptions& guide = arguments.guide;
  std::vector<Path> inputs(arguments.source.names.begin(), arguments.source.names.end());
  if (!arguments.intrinsics.empty()) {
    const LoadedRig known = ImportIntrinsics(arguments.intrinsics);
    PrintFindings(known.findings);
    guide.intrinsics = GivenBy(known);
    std::ranges::copy(known.files, std::back_inserter(inputs));
  }
  GuardVideoOutput(arguments.run.window.recording, inputs);
  if (const Path& workspace = arguments.run.workspace; !workspace.empty())
    GuardOutputs({Workspace::CalibrationIn(workspace)}, inputs, NewFolders::kWillBeMade);

  if (arguments.watched.empty())
    GuideWithCameras(arguments);
  else
    GuideBesideAnotherProgram(arguments);
}

}  // namespace ghostboard
