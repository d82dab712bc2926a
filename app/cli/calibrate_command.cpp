#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "app/cli/calibration_text.h"
#include "app/cli/commands.h"
#include "core/base/error.h"
#include "core/io/calibration_file.h"
#include "core/io/corner_table.h"
#include "core/solve/calibrate.h"

namespace ghostboard {
namespace {

/// A bar on a terminal, and a line for each quarter in a log.
void ShowProgress(int done, int total) {
  if (isatty(STDERR_FILENO) == 0) {
    if (4 * done / total > 4 * (done - 1) / total)
      fmt::print(stderr, "Detecting: {} of {} images\n", done, total);
    return;
  }
  constexpr int kWidth = 30;
  fmt::print(stderr, "\rDetecting [{:<{}}] {} of {} images{}",
             std::string(kWidth * done / total, '#'), kWidth, done, total,
             done == total ? "\n" : "");
}

Reading ReadInput(const CalibrateArguments& arguments) {
  if (!arguments.points.empty())
    return ReadCornerTable(arguments.points, arguments.target, arguments.image_sizes);
  const ImageSet images = arguments.folder.empty() ? ImagesOfCameras(arguments.camera_images)
                          : arguments.side_by_side ? SideBySideImagesInFolder(arguments.folder)
                                                   : ImagesInFolder(arguments.folder);
  return ObserveImages(images, arguments.target, ShowProgress);
}

/// Calibrates at the scale that a measured length gives, if there is one.
Calibration CalibrateToScale(const CalibrateArguments& arguments, Observations observations,
                             const CalibrateOptions& options) {
  Target& target = observations.target;
  double factor = 1;
  if (arguments.measured_row_mm)
    factor = *arguments.measured_row_mm / TargetPoint(target, target.columns - 1).x();
  if (arguments.measured_baseline_mm) {
    CalibrateOptions unscaled = options;
    unscaled.volume_depth_mm.reset();
    factor = *arguments.measured_baseline_mm / Calibrate(observations, unscaled).rig.BaselineMm();
  }
  if (factor != 1)
    fmt::print(stderr, "The measured length makes the pitch {:.6g} mm instead of {:g} mm.\n",
               factor * target.pitch_mm, target.pitch_mm);
  target = Scaled(target, factor);
  return Calibrate(observations, options);
}

}  // namespace

void RunCalibrate(const CalibrateArguments& arguments) {
  if (!arguments.output.empty()) RequireWritable(arguments.output);
  CalibrateOptions options{std::nullopt, arguments.models, arguments.volume_depth_mm, {}};
  if (!arguments.intrinsics.empty()) options.intrinsics = ReadIntrinsics(arguments.intrinsics);
  const Reading reading = ReadInput(arguments);

  Calibration calibration;
  try {
    calibration = CalibrateToScale(arguments, reading.observations, options);
  } catch (const InputError&) {
    // What was skipped is often the reason.
    PrintFindings(reading.findings);
    throw;
  }
  std::ranges::copy(reading.findings, std::back_inserter(calibration.findings));
  if (!arguments.output.empty()) ReplaceFile(arguments.output, CalibrationJson(calibration));
  PrintCalibration(calibration);
  fmt::print(stderr, "{}\n",
             arguments.output.empty() ? "Not saved: add -o FILE for that."
                                      : "Saved " + arguments.output.string());
}

}  // namespace ghostboard
