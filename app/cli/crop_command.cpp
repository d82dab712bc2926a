#include <fmt/core.h>

#include "app/cli/calibration_text.h"
#include "app/cli/commands.h"
#include "core/report/calibration_tables.h"
#include "core/verify/cropping.h"
#include "core/workspace/output_guard.h"

namespace ghostboard {

void RunCrop(const CropArguments& arguments) {
  const LoadedRig loaded = Import(arguments.calibration, arguments.import);
  GuardOutputs({arguments.output}, loaded.files);
  const LoadedRig cropped = Cropped(loaded, arguments.windows, arguments.binning);
  ReplaceFile(arguments.output, LoadedRigJson(cropped));
  fmt::print("{}\n{}",
             InColumns(CameraRows(cropped.rig, cropped.digest ? cropped.digest->sigma
                                                              : 0 * RigParameters(cropped.rig)),
                       Align::kLeft),
             InColumns(RigRows(cropped.rig, cropped.digest), Align::kLeft));
  PrintFindings(cropped.findings);
  PrintSaved(arguments.output);
}

}  // namespace ghostboard
