#include "app/cli/calibration_text.h"
#include "app/cli/commands.h"
#include "app/cli/guided_run.h"
#include "app/ui/guide_screen.h"
#include "core/base/error.h"
#include "core/io/calibration_file.h"
#include "core/solve/calibrate.h"

namespace ghostboard {

void RunGuide(GuideArguments arguments) {
  GuideOptions& guide = arguments.guide;
  if (!arguments.intrinsics.empty()) {
    const LoadedRig known = ImportIntrinsics(arguments.intrinsics);
    PrintFindings(known.findings);
    guide.intrinsics = GivenBy(known);
  }
  const std::unique_ptr<FrameSource> source = OpenSource(arguments.source);
  guide.image_sizes = source->Sizes();
  if (guide.intrinsics)
    guide.intrinsics->cameras = ForImages(guide.intrinsics->cameras, guide.image_sizes);
  RequireInImage(guide.region, guide.image_sizes[kLeft]);

  for (const int side : kSides)
    guide.orientations[side] = {arguments.quarter_turns[side], arguments.mirrored[side]};

  const RunArguments& run = arguments.run;
  Shell shell(run.window);
  Workspace workspace(WorkspaceFolder(run.workspace, "ghostboard"),
                      {guide.target, guide.image_sizes, "", source->CameraIds()});
  Companion nobody;
  const std::shared_ptr<const Snapshot> last =
      RunGuidance(shell, *source, workspace, {guide}, nobody, run.exit_when_done);
  if (!ConcludeRun(shell, run.window, *last, workspace.Folder())) {
    throw InputError("There is no calibration: too few usable pairs were captured.",
                     "Capture at least 2 at different tilts, and better 8.");
  }
}

}  // namespace ghostboard
