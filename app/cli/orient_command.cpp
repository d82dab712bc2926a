#include <fmt/core.h>

#include "app/cli/calibration_text.h"
#include "app/cli/commands.h"
#include "core/report/calibration_tables.h"
#include "core/workspace/output_guard.h"

namespace ghostboard {
namespace {

std::optional<Pose> PoseIn(const Path& calibration) {
  try {
    return Import(calibration).rig.RightFromLeft();
  } catch (const InputError&) {
    // Intrinsics are all that is needed.
    return std::nullopt;
  }
}

Stereo<Vector2d> ClickedMarks(const ImageSet& images, const OrientOptions& options) {
  const cv::Mat image = ReadPair(images, PairOf(images, kSides).pairs.at(0))[kLeft];
  const auto [first, second] = AskForMarks(image, options.length_mm);
  fmt::print(stderr, "Taken as --marks {:.2f},{:.2f},{:.2f},{:.2f}\n", first.x(), first.y(),
             second.x(), second.y());
  return {first, second};
}

/// The rig's rows, with what the speckle adds: the stereo angle's sigma and the epipolar error.
TextRows OrientedRows(const Oriented& oriented) {
  TextRows rows =
      RigRows(oriented.loaded.rig, oriented.loaded.digest, oriented.stereo_angle_sigma_deg);
  rows.push_back({"Epipolar RMS", fmt::format("{:.4f} px", oriented.epipolar.rms_px)});
  return rows;
}

}  // namespace

void RunOrient(OrientArguments arguments) {
  const LoadedRig intrinsics = ImportIntrinsics(arguments.calibrations);
  const ImageSet images = arguments.side_by_side ? SideBySideImagesInFolder(arguments.folder)
                                                 : ImagesOfRig(arguments.folder, 2);
  GuardOutputs({arguments.output}, InputFiles(images, intrinsics));
  if (arguments.click_marks) arguments.options.marks = ClickedMarks(images, arguments.options);
  arguments.options.earlier = PoseIn(arguments.calibrations);

  const Oriented oriented = Orient(intrinsics, images, arguments.options);
  const LoadedRig& loaded = oriented.loaded;
  ReplaceFile(arguments.output, LoadedRigJson(loaded));
  fmt::print("{}\n{}",
             InColumns(PoseRows(loaded.rig, loaded.digest.value_or(Digest()).sigma), Align::kLeft),
             InColumns(OrientedRows(oriented), Align::kLeft));
  PrintFindings(images.findings);
  PrintFindings(loaded.findings);
  PrintSaved(arguments.output);
}

}  // namespace ghostboard
