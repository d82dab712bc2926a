#include "app/cli/commands.h"
#include "app/cli/guided_run.h"
#include "core/base/error.h"
#include "core/io/calibration_file.h"
#include "core/solve/calibrate.h"

namespace ghostboard {

void RunGuide(GuideArguments arguments) {
  GuideOptions& guide = arguments.guide;
  if (!arguments.intrinsics.empty()) guide.intrinsics = ReadIntrinsics(arguments.intrinsics);
  const std::unique_ptr<FrameSource> source = OpenSource(arguments.source);
  guide.image_sizes = source->Sizes();
  if (guide.intrinsics) RequireSizesMatch(*guide.intrinsics, guide.image_sizes);

  Window window("Ghostboard");
  Workspace workspace(WorkspaceFolder(arguments.workspace, "ghostboard"),
                      {guide.target, guide.image_sizes, "", source->CameraIds()});
  PipelineOptions options;
  options.guide = guide;
  if (!RunGuided(window, *source, workspace, std::move(options), arguments.screen)) {
    throw InputError("There is no calibration: too few usable pairs were captured.",
                     "Capture at least 2 at different tilts, and better 8.");
  }
}

}  // namespace ghostboard
