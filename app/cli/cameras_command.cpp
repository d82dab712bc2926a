#include <fmt/core.h>

#include <algorithm>

#include "app/cli/commands.h"
#include "core/base/text.h"
#include "core/capture/camera_choice.h"
#include "core/capture/genicam.h"
#include "core/system/interrupt.h"
#include "core/workspace/output_guard.h"

namespace ghostboard {
namespace {

void PrintCameras(const std::vector<CameraEntry>& cameras, bool gige) {
  std::size_t width = 0;
  for (const CameraEntry& camera : cameras) width = std::max(width, camera.source.size());
  for (const CameraEntry& camera : cameras) {
    std::string sizes;
    if (const std::optional<SizeOnOffer> best = BestSize(camera.sizes)) {
      sizes = ", up to " + SizesText({camera.sizes[0]});
      if (best->size != camera.sizes[0].size) sizes += ", or " + SizesText({*best});
    }
    fmt::print("{:<{}}  {} ({}){}\n", camera.source, width, camera.name, camera.connection, sizes);
    if (!camera.problem.empty()) fmt::print(stderr, "Warning: {}\n", camera.problem);
  }
  if (cameras.empty()) fmt::print(stderr, "No cameras were found.\n");
  if (!HasGenicam())
    fmt::print(stderr, "This build cannot open GenICam cameras. {}\n", kInsteadOfGenicam);
  else if (!gige)
    fmt::print(
        stderr,
        "To look for GigE Vision cameras too, which broadcasts on the network, add --gige.\n");
}

/// As the set-up would.
void ChooseLikelyRig(SourceOptions& source) {
  const std::vector<CameraEntry> cameras = ListCameras(source.camera.gige);
  const std::vector<CameraEntry> rig = LikelyRig(cameras);
  if (rig.empty()) {
    PrintCameras(cameras, source.camera.gige);
    throw InputError("There is no camera to test.",
                     "Plug one in, or name it with --left and --right.");
  }
  source.names = {rig.front().source, rig.back().source};
  const std::optional<SizeOnOffer> best = BestSize(CommonSizes(rig));
  if (best && !source.camera.size) source.camera.size = best->size;
}

}  // namespace

void RunCameras(CamerasArguments arguments) {
  SourceOptions& source = arguments.source;
  if (!arguments.test) return PrintCameras(ListCameras(source.camera.gige), source.camera.gige);
  GuardOutputs({arguments.output}, {source.names.begin(), source.names.end()});
  if (source.names[kLeft].empty()) ChooseLikelyRig(source);
  CatchInterrupts();
  fmt::print(stderr, "Testing {} for {:g} s. Keep the scene still.\n",
             source.IsSideBySide()
                 ? "the two halves of " + source.names[kLeft]
                 : Listed({source.names.begin(), source.names.begin() + source.count}),
             arguments.seconds);
  const CameraTrial trial = TryCameras(source, arguments.seconds, IsInterrupted);
  fmt::print("{}", trial.Text());
  if (!arguments.output.empty()) ReplaceFile(arguments.output, trial.Text());
  if (trial.HasFailed())
    throw InputError("The cameras will not do as they are.", "See the rows marked bad.");
}

}  // namespace ghostboard
