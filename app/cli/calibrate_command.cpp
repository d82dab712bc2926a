#include <fmt/core.h>

#include <algorithm>

#include "app/cli/calibration_text.h"
#include "app/cli/commands.h"
#include "core/base/error.h"
#include "core/io/calibration_file.h"
#include "core/io/corner_table.h"
#include "core/io/output_guard.h"
#include "core/solve/calibrate.h"

namespace ghostboard {
namespace {

Reading ReadInput(const CalibrateArguments& arguments) {
  if (!arguments.points.empty())
    return ReadCornerTable(arguments.points, arguments.target, arguments.image_sizes);
  const ImageSet images = arguments.folder.empty() ? ImagesOfCameras(arguments.camera_images)
                          : arguments.side_by_side ? SideBySideImagesInFolder(arguments.folder)
                                                   : ImagesInFolder(arguments.folder);
  return ObserveImages(images, arguments.target,
                       [](int done, int total) { PrintProgress("Detecting", done, total); });
}

/// The scale of a print whose row, column or both have been measured, against the lengths that the
/// fit gave them.
double ScaleOfPrint(const Vector2d& fitted_mm,
                    const std::array<std::optional<double>, 2>& measured_mm) {
  constexpr double kMostStretch = 0.03;
  if (measured_mm[0] && measured_mm[1] &&
      std::abs(std::log(*measured_mm[0] / fitted_mm[0] * fitted_mm[1] / *measured_mm[1])) >
          kMostStretch) {
    throw InputError(
        fmt::format(
            "A row of {:g} mm and a column of {:g} mm are not of one print: the images make them "
            "{:.4g} and {:.4g} mm long.",
            *measured_mm[0], *measured_mm[1], fitted_mm[0], fitted_mm[1]),
        "Check that they are not swapped, and measure from the first point to the last.");
  }
  Vector2d sums = Vector2d::Zero();
  for (const int axis : {0, 1}) {
    if (measured_mm[axis]) sums += fitted_mm[axis] * Vector2d(*measured_mm[axis], fitted_mm[axis]);
  }
  return sums[0] / sums[1];
}

/// Calibrates at the scale that a measured length gives, if there is one.
Calibration CalibrateToScale(const CalibrateArguments& arguments, Observations observations,
                             CalibrateOptions options) {
  const std::array measured_mm = {arguments.measured_row_mm, arguments.measured_column_mm};
  if (!arguments.measured_baseline_mm && !measured_mm[0] && !measured_mm[1])
    return Calibrate(observations, options);
  CalibrateOptions first = options;
  first.volume_depth_mm.reset();
  first.hold_out = false;
  const Calibration unscaled = Calibrate(observations, first);
  double factor = 1;
  if (arguments.measured_baseline_mm) {
    const RigDimensions rig = MeasureRig(unscaled);
    factor = *arguments.measured_baseline_mm / rig.baseline_mm;
    options.scale_sigma = std::hypot(options.scale_sigma, rig.baseline_sigma_mm / rig.baseline_mm);
  } else {
    factor = ScaleOfPrint(RowAndColumnMm(unscaled.target, unscaled.target_points), measured_mm);
  }
  Target& target = observations.target;
  fmt::print(stderr, "The measured length makes the pitch {:.6g} mm instead of {:g} mm.\n",
             factor * target.pitch_mm, target.pitch_mm);
  target = Scaled(target, factor);
  options.scale_measured = true;
  return Calibrate(observations, options);
}

}  // namespace

void RunCalibrate(const CalibrateArguments& arguments) {
  std::vector<Path> inputs = {arguments.points};
  CalibrateOptions options = arguments.options;
  std::vector<Finding> of_import;
  if (!arguments.intrinsics.empty()) {
    const LoadedRig known = ImportIntrinsics(arguments.intrinsics);
    options.intrinsics = GivenBy(known);
    of_import = known.findings;
    std::ranges::copy(known.files, std::back_inserter(inputs));
  }
  GuardOutputs({arguments.output}, inputs);

  Reading reading = ReadInput(arguments);
  std::ranges::copy(of_import, std::back_inserter(reading.findings));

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
