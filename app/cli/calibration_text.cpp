#include "app/cli/calibration_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "core/base/text.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

void PrintPairs(const Calibration& calibration) {
  std::size_t width = 4;
  for (const PairResult& pair : calibration.pairs) width = std::max(width, pair.name.size());
  fmt::print("{:<{}}  points  rejected  RMS px  epipolar px  triangulation mm\n", "Pair", width);
  for (const PairResult& pair : calibration.pairs) {
    std::ptrdiff_t kept = 0;
    for (const std::vector<PointResult>& view : pair.points)
      kept += std::ranges::count(view, true, &PointResult::kept);
    fmt::print("{:<{}}  {:6}  {:8}  {:6.3f}  ", pair.name, width, kept,
               Count(pair.points[kLeft]) + Count(pair.points[kRight]) - kept, pair.errors.rms_px);
    if (pair.IsStereo())
      fmt::print("{:11.3f}  {:16.4f}\n", pair.errors.epipolar_rms_px, pair.errors.triangulation_mm);
    else
      fmt::print("{} camera only\n", SideName(pair.points[kLeft].empty() ? kRight : kLeft));
  }
}

void PrintCameras(const Calibration& calibration) {
  const StereoRig& rig = calibration.rig;
  for (const int side : kSides) {
    const Camera& camera = rig.cameras[side];
    fmt::print("\nCamera {} ({}): {}x{}, {}{}\n", side, SideName(side), camera.size.width,
               camera.size.height, LensName(camera.lens),
               calibration.intrinsics == IntrinsicsAre::kFixed ? ", held fixed" : "");
    for (const int index : UsedIntrinsics(camera.lens)) {
      fmt::print(
          "  {}  {}\n", IntrinsicName(camera.lens, index),
          WithSigma(camera.Parameters()[index], calibration.sigma[IntrinsicsOffset(side) + index]));
    }
  }
  const RigVector values = RigParameters(rig);
  const auto triple = [&](int first, double scale) {
    std::string text;
    for (int i = first; i < first + 3; ++i)
      text += (i > first ? ",  " : "") + WithSigma(scale * values[i], scale * calibration.sigma[i]);
    return text;
  };
  fmt::print("\nRight from left\n  rotation vector, degrees  {}\n  translation, mm           {}\n",
             triple(0, Degrees(1)), triple(3, 1));
}

void PrintSummary(const Calibration& calibration) {
  const RigDimensions rig = MeasureRig(calibration);
  fmt::print("\nTarget               {}, fitted as {}\n", TargetSpec(calibration.target),
             ShapeName(calibration.shape));
  fmt::print("Used                 {}, {} points ({} rejected)\n",
             Counted(calibration.pairs_used, "pair"), calibration.points_used,
             calibration.points_rejected);
  fmt::print("Reprojection RMS     {:.4f} px", calibration.errors.rms_px);
  if (calibration.held_out_rms_px)
    fmt::print(" fitted, {:.4f} px on held-out pairs", *calibration.held_out_rms_px);
  fmt::print("\nEpipolar RMS         {:.4f} px\n", calibration.errors.epipolar_rms_px);
  fmt::print("Triangulation error  {:.4f} mm\n", calibration.errors.triangulation_mm);
  fmt::print("Stereo angle         {} degrees\n",
             WithSigma(rig.stereo_angle_deg, rig.stereo_angle_sigma_deg));
  fmt::print("Field of view        {} x {} mm in common, at {} mm per pixel\n",
             Figures(rig.field_of_view_mm.x(), 3), Figures(rig.field_of_view_mm.y(), 3),
             Figures(rig.mm_per_px, 3));
  fmt::print("\nBaseline             {} mm\nStand-off            {} mm\n",
             WithSigma(rig.baseline_mm, rig.baseline_sigma_mm), Figures(rig.stand_off_mm, 4));
  fmt::print(
      "                     Check these two with a ruler: a wrong pitch shows nowhere else.\n");
  fmt::print("Shape error          {} µm RMS at depths of {} to {} mm\n",
             Figures(calibration.shape_error_um, 2), Figures(calibration.volume_depth_mm.min, 4),
             Figures(calibration.volume_depth_mm.max, 4));
  fmt::print("                     It covers image noise, not a wrong pitch or lens model.\n");
  if (std::ranges::any_of(calibration.findings, IsWarning))
    fmt::print("Do not trust this calibration until its warnings are dealt with.\n");
}

}  // namespace

void PrintFindings(const std::vector<Finding>& findings) {
  std::fflush(stdout);
  for (const Finding& finding : findings) {
    fmt::print(stderr, "{} [{}]: {}\n", IsWarning(finding) ? "Warning" : "Note",
               FindingName(finding.code), finding.message);
  }
}

void PrintCalibration(const Calibration& calibration) {
  PrintPairs(calibration);
  PrintCameras(calibration);
  PrintSummary(calibration);
  PrintFindings(calibration.findings);
}

}  // namespace ghostboard
