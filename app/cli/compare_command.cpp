#include <fmt/core.h>

#include "app/cli/calibration_text.h"
#include "app/cli/commands.h"
#include "core/base/text.h"
#include "core/exchange/foreign_camera.h"
#include "core/exchange/refit.h"
#include "core/solve/judgement.h"

namespace ghostboard {
namespace {

Compared AsCompared(const LoadedRig& loaded) {
  return {.rig = loaded.rig, .calibration = loaded.calibration, .digest = loaded.digest};
}

std::string Conclusion(const Comparison& comparison) {
  const std::optional<bool> agree = comparison.Agree();
  if (!agree) {
    return "They cannot be judged, because only a calibration from Ghostboard states its error. "
           "Check each on a specimen with ghostboard verify.";
  }
  return *agree
             ? "They agree: the difference is within what their errors allow."
             : "They differ by more than their errors allow. A camera has moved, a lens has been "
               "touched, or one pitch is wrong; check the newer one with ghostboard verify.";
}

void PrintComparison(const Comparison& comparison, bool one_camera) {
  TextRows rows = {{one_camera ? "Rays, µm RMS" : "Shape, µm RMS", "difference", "expected"}};
  const auto add = [&](const char* title, const ShapeComparison& shapes) {
    rows.push_back({title, Figures(shapes.difference_um, 2),
                    shapes.expected_um ? Figures(*shapes.expected_um, 2) : "not known"});
  };
  add(one_camera ? "With the ordinary lenses" : "In a DIC program", comparison.ordinary);
  if (comparison.corrected) add("With the full models", *comparison.corrected);
  const std::string scale = fmt::format(" The second measures lengths {:.4f} % {} than the first.",
                                        100 * std::abs(comparison.scale_difference),
                                        comparison.scale_difference < 0 ? "shorter" : "longer");
  fmt::print("{}\nThat is at {}.{}\n{}\n", InColumns(rows, Align::kRight),
             VolumeText(comparison.volume), one_camera ? "" : scale, Conclusion(comparison));
}

}  // namespace

void RunCompare(const CompareArguments& arguments) {
  std::array<LoadedRig, 2> both = {Import(arguments.calibrations[0]),
                                   Import(arguments.calibrations[1])};
  auto& [first, second] = both;
  for (const LoadedRig& loaded : both) {
    PrintFindings(loaded.findings);
    if (loaded.calibration) PrintCaveats(*loaded.calibration);
  }
  if (first.rig.CameraCount() != second.rig.CameraCount()) {
    throw InputError(
        fmt::format("One calibration has {}, and the other {}.",
                    Counted(first.rig.CameraCount(), "camera"), second.rig.CameraCount()),
        "Compare two calibrations of the same cameras.");
  }
  for (const int side : first.rig.Sides()) {
    Camera& a = first.rig.cameras[side];
    Camera& b = second.rig.cameras[side];
    if (!a.size.IsKnown()) a.size = LikelySize(b);
    if (!b.size.IsKnown()) b.size = a.size;
  }
  RequireInImage(arguments.region, first.rig.cameras[kLeft].size);
  const Volume volume =
      Overridden(LikelyVolume(first.calibration || !second.calibration ? first : second),
                 arguments.volume_depth_mm, arguments.region);
  const Comparison comparison = Compare(AsCompared(first), AsCompared(second), volume);
  if (arguments.json)
    fmt::print("{}", ComparisonJson(comparison));
  else
    PrintComparison(comparison, first.rig.CameraCount() == 1);
}

}  // namespace ghostboard
