#include <fmt/core.h>

#include "app/cli/calibration_text.h"
#include "app/cli/commands.h"
#include "core/exchange/image_export.h"
#include "core/exchange/undistortion.h"
#include "core/solve/judgement.h"
#include "core/workspace/output_guard.h"

namespace ghostboard {
namespace {

void RunImageExport(const ExportArguments& arguments) {
  const ImageExport made =
      ExportImages(arguments.calibration, arguments.output,
                   [](int done, int total) { PrintProgress("Writing", done, total); });
  for (const std::string& warning : made.warnings) fmt::print(stderr, "Warning: {}\n", warning);
  for (const Path& file : made.files) fmt::print("{}\n", file.string());
}

}  // namespace

void RunExport(const ExportArguments& arguments) {
  if (!arguments.target) return RunImageExport(arguments);
  const Path& images = arguments.undistort;
  LoadedRig loaded = Import(arguments.calibration, arguments.import);
  if (!images.empty() && arguments.import.image_sizes.empty())
    loaded.rig.cameras = ForImages(loaded.rig.cameras,
                                   UsualImageSizes(ImagesOfRig(images, loaded.rig.CameraCount())));
  PrintFindings(loaded.findings);
  if (const std::optional<Calibration>& calibration = loaded.calibration) {
    PrintCaveats(*calibration);
    if (images.empty() && calibration->volume.region && !calibration->least_squares)
      fmt::print(stderr, "Note: These cameras are made for {}, and measure less well elsewhere.\n",
                 VolumeText(calibration->volume));
  }

  const Export made =
      MakeExport(images.empty() ? loaded : WithoutDistortion(loaded), *arguments.target);
  if (!images.empty()) {
    GuardOutputs(ExportPaths(made, arguments.output), loaded.files, NewFolders::kWillBeMade);
    PrintFindings(UndistortFolder(images, loaded, arguments.output, [](int done, int total) {
      PrintProgress("Undistorting", done, total);
    }));
    fmt::print(stderr,
               "The file has no distortion: use it with the images beside it, and no others.\n");
  }
  const std::vector<Path> paths = SaveExport(loaded, made, arguments.output);
  for (const std::string& warning : made.warnings) fmt::print(stderr, "Warning: {}\n", warning);
  if (made.wants_undistorted)
    fmt::print(stderr, "For those, add --undistort with the folder of the test's images.\n");
  for (const Path& path : paths) fmt::print("{}\n", path.string());
}

}  // namespace ghostboard
