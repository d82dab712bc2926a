#include <fmt/core.h>

#include <algorithm>

#include "app/cli/calibration_text.h"
#include "app/cli/commands.h"
#include "core/base/error.h"
#include "core/io/calibration_file.h"
#include "core/io/corner_table.h"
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

/// The scale of a print whose row, column or both have been measured. With both it is that of the
/// best similarity, as the solver takes a target's scale to be.
double ScaleOfPrint(const CalibrateArguments& arguments, const Target& target) {
  const std::array<double, 2> drawn_mm = {
      TargetPoint(target, target.columns - 1).norm(),
      TargetPoint(target, (target.rows - 1) * target.columns).norm()};
  const std::array measured_mm = {arguments.measured_row_mm, arguments.measured_column_mm};
  constexpr double kMostStretch = 0.03;
  if (measured_mm[0] && measured_mm[1] &&
      std::abs(std::log(*measured_mm[0] / drawn_mm[0] * drawn_mm[1] / *measured_mm[1])) >
          kMostStretch) {
    throw InputError(
        fmt::format("A row of {:g} mm and a column of {:g} mm are not of one print: they are drawn "
                    "{:g} and {:g} mm long.",
                    *measured_mm[0], *measured_mm[1], drawn_mm[0], drawn_mm[1]),
        "Check that they are not swapped, and measure from the first point to the last.");
  }
  Vector2d sums = Vector2d::Zero();
  for (const int axis : {0, 1}) {
    if (measured_mm[axis]) sums += drawn_mm[axis] * Vector2d(*measured_mm[axis], drawn_mm[axis]);
  }
  return sums[1] > 0 ? sums[0] / sums[1] : 1;
}

/// Calibrates at the scale that a measured length gives, if there is one.
Calibration CalibrateToScale(const CalibrateArguments& arguments, Observations observations,
                             CalibrateOptions options) {
  Target& target = observations.target;
  double factor = ScaleOfPrint(arguments, target);
  if (arguments.measured_baseline_mm) {
    CalibrateOptions unscaled = options;
    unscaled.volume_depth_mm.reset();
    unscaled.hold_out = false;
    const RigDimensions rig = MeasureRig(Calibrate(observations, unscaled));
    factor = *arguments.measured_baseline_mm / rig.baseline_mm;
    options.scale_sigma = std::hypot(options.scale_sigma, rig.baseline_sigma_mm / rig.baseline_mm);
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
  CalibrateOptions options = arguments.options;
  std::vector<Finding> of_import;
  if (!arguments.intrinsics.empty()) {
    const LoadedRig known = ImportIntrinsics(arguments.intrinsics);
    options.intrinsics = GivenBy(known);
    of_import = known.findings;
    // One of our own may be replaced by its successor.
    if (known.format != LoadedRig().format) RequireNotSource(arguments.output, known);
  }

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
