#include <fmt/core.h>

#include <algorithm>
#include <iostream>

#include "app/cli/calibration_text.h"
#include "app/cli/commands.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/detect/recognition.h"
#include "core/observe/corner_table.h"
#include "core/observe/target_in_images.h"
#include "core/result/calibration_file.h"
#include "core/solve/calibrate.h"
#include "core/system/process.h"
#include "core/target/target_spec.h"
#include "core/workspace/output_guard.h"

namespace ghostboard {
namespace {

ImageSet ImagesOf(const CalibrateArguments& arguments) {
  const Stereo<std::string>& sources = arguments.left_and_right;
  if (!arguments.points.empty()) return {};
  if (!arguments.cameras.empty()) return ImagesOfCameras(arguments.cameras);
  if (arguments.folder.empty())
    return sources[kRight].empty() ? SideBySideImagesInFolder(sources[kLeft])
                                   : ImagesOfCameras(AsList(sources));
  return arguments.side_by_side ? SideBySideImagesInFolder(arguments.folder)
                                : ImagesInFolder(arguments.folder);
}

/// Says what the images show, and asks for its pitch unless that was given.
Target RecognisedTarget(const ImageSet& images, std::optional<double> pitch_mm) {
  const Detection seen = RecogniseInImages(images).detection;
  if (seen.view.empty()) {
    throw InputError(seen.cut_off ? "The target overfills the view, so its size cannot be seen."
                                  : "No target was recognised in the images.",
                     "Describe it with --target, as in --target chess:9x6:25mm.");
  }
  const std::string shown = fmt::format("The images show {}.", InWords(seen.seen));
  const char* question = PitchQuestion(seen.seen.kind);
  if (!pitch_mm && !IsTerminal(stdin))
    throw PitchWanted(fmt::format("{} {}", shown, question),
                      "Give that with --pitch, as in --pitch 25mm.");
  fmt::print(stderr, "{}\n", shown);
  if (!pitch_mm) {
    fmt::print(stderr, "{} ", question);
    std::string answer;
    std::getline(std::cin, answer);
    pitch_mm = ParseMm(Trim(answer));
  }
  // Through its spec, which is checked as any other is.
  const std::string spec = TargetSpec(AtPitch(seen.seen, *pitch_mm));
  fmt::print(stderr, "That is --target {}\n", spec);
  return ParseTargetSpec(spec);
}

Reading ReadInput(const CalibrateArguments& arguments, const ImageSet& images) {
  const Target target =
      arguments.target ? *arguments.target : RecognisedTarget(images, arguments.pitch_mm);
  if (!arguments.points.empty())
    return ReadCornerTable(arguments.points, target, arguments.image_sizes, arguments.cameras);
  return ObserveImages(images, target,
                       [](int done, int total) { PrintProgress("Detecting", done, total); });
}

/// The scale of a print whose row, column or both have been measured, against the lengths that the
/// fit gave them. It is the s that minimises sum (s fitted - measured)^2:
/// s = sum(fitted measured) / sum(fitted^2).
double ScaleOfPrint(const Vector2d& fitted_mm,
                    const std::array<std::optional<double>, 2>& measured_mm) {
  // By how much the two scales may differ.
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
  double products = 0;
  double squares = 0;
  for (const int axis : {0, 1}) {
    if (!measured_mm[axis]) continue;
    products += fitted_mm[axis] * *measured_mm[axis];
    squares += fitted_mm[axis] * fitted_mm[axis];
  }
  return products / squares;
}

/// By the fitted points, which may be only a part of a grid that overfills the view. A dot target's
/// size is read from the images, whatever was told.
Vector2d PrintedRowAndColumnMm(const Calibration& calibration, const std::optional<Target>& told) {
  const Target& fitted = calibration.target;
  const Target& whole = told && told->kind != TargetKind::kDots ? *told : fitted;
  return RowAndColumnMm(fitted, calibration.target_points)
      .cwiseProduct(Vector2d((whole.columns - 1.0) / (fitted.columns - 1),
                             (whole.rows - 1.0) / (fitted.rows - 1)));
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
    if (unscaled.rig.CameraCount() == 1)
      throw InputError("One camera has no baseline.", "Leave --measured-baseline out.");
    const RigDimensions rig = MeasureRig(unscaled, kSides);
    factor = *arguments.measured_baseline_mm / rig.baseline_mm;
    options.scale_sigma = std::hypot(options.scale_sigma, rig.baseline_sigma_mm / rig.baseline_mm);
  } else {
    factor = ScaleOfPrint(PrintedRowAndColumnMm(unscaled, arguments.target), measured_mm);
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
  const ImageSet images = ImagesOf(arguments);
  CalibrateOptions options = arguments.options;
  LoadedRig known;
  if (!arguments.intrinsics.empty()) {
    known = ImportIntrinsics(arguments.intrinsics);
    options.intrinsics = GivenBy(known);
  }
  std::vector<Path> inputs = InputFiles(images, known);
  inputs.push_back(arguments.points);
  GuardOutputs({arguments.output}, inputs);

  Reading reading = ReadInput(arguments, images);
  std::ranges::copy(known.findings, std::back_inserter(reading.findings));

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
  if (arguments.output.empty())
    fmt::print(stderr, "Not saved: add -o FILE for that.\n");
  else
    PrintSaved(arguments.output);
}

}  // namespace ghostboard
