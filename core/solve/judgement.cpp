#include "core/solve/judgement.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/solve/coverage.h"

namespace ghostboard {

std::string VolumeText(const Volume& volume) {
  const auto& [depth_mm, region] = volume;
  return fmt::format("depths of {} to {} mm{}", Figures(depth_mm.min, 3), Figures(depth_mm.max, 3),
                     region ? " in the region " + RegionText(*region) : "");
}

std::string RegionProblem(const Calibration* calibration, const std::optional<Region>& region) {
  // Enough of the samples to survive a change of the estimate.
  constexpr int kFewestPoints = 30;
  if (calibration == nullptr || Count(SampleVolume(calibration->rig, {calibration->volume.depth_mm,
                                                                      region})) >= kFewestPoints)
    return {};
  return fmt::format("Too little of that region is measured. Drag a box round what {} can see.",
                     EnoughCamerasText(calibration->rig.CameraCount()));
}

Judgement Judge(const Calibration& calibration, std::optional<double> accuracy_um) {
  const auto warnings = static_cast<int>(std::ranges::count_if(calibration.findings, IsWarning));
  if (warnings > 0) {
    return {Grade::kDoubtful, "Do not trust this calibration yet",
            fmt::format("Deal with the {} first.",
                        warnings == 1 ? "warning" : Counted(warnings, "warning"))};
  }
  // In pixels of the image scale. DIC itself resolves a few hundredths.
  constexpr double kCoarsePx = 0.5;
  constexpr double kUselessPx = 5;
  const double error_px = calibration.shape_error_um / 1000 / MeasureRig(calibration).mm_per_px;
  const double coverage = LeastCoverage(calibration);
  const bool alone = calibration.rig.CameraCount() == 1;
  std::string reason = fmt::format(
      alone ? fmt::runtime("From {}. Its rays are off by about {} µm ({} px) at {}{}.")
            : fmt::runtime("From {}. It adds about {} µm ({} px) to a shape at {}{}."),
      Counted(calibration.pairs_used, PairNoun(calibration.rig)),
      Figures(calibration.shape_error_um, 2), Figures(error_px, 1), VolumeText(calibration.volume),
      calibration.volume.region ? ""
      : alone                   ? ", across the image"
                                : ", across the common view");
  if (coverage < kWellCovered)
    reason += fmt::format(" The target reached {:.0f} % of that.", 100 * coverage);
  if (const Finding* partly = FindingIn(calibration, FindingCode::kPartlyCovered);
      partly != nullptr && !calibration.volume.region)
    reason += " " + partly->message;
  if (accuracy_um) {
    if (calibration.shape_error_um > *accuracy_um)
      return {Grade::kMarginal,
              fmt::format("Calibrated, but short of the goal of {:g} µm", *accuracy_um), reason};
  } else if (error_px > kUselessPx) {
    return {Grade::kDoubtful, "Too coarse to measure with in this volume", reason};
  } else if (error_px > kCoarsePx) {
    return {Grade::kMarginal, "Calibrated, but coarse for this image scale", reason};
  }
  return {Grade::kSound, "Calibrated and ready to measure", reason};
}

}  // namespace ghostboard
