#include "core/report/calibration_tables.h"

#include <fmt/core.h>

#include "core/solve/judgement.h"
#include "core/target/target_spec.h"

namespace ghostboard {

TextRows RigRows(const Calibration& calibration) {
  const RigDimensions rig = MeasureRig(calibration);
  return {
      {"Baseline", WithSigma(rig.baseline_mm, rig.baseline_sigma_mm) + " mm"},
      {"Stand-off", Figures(rig.stand_off_mm, 4) + " mm"},
      {"Stereo angle", WithSigma(rig.stereo_angle_deg, rig.stereo_angle_sigma_deg) + " degrees"},
      {"Field of view", fmt::format("{} x {} mm", Figures(rig.field_of_view_mm.x(), 3),
                                    Figures(rig.field_of_view_mm.y(), 3))},
      {"Image scale", Figures(rig.mm_per_px, 3) + " mm per pixel"},
      {"Volume", VolumeText(calibration.volume)},
      {"Shape error", Figures(calibration.shape_error_um, 2) + " µm RMS"}};
}

TextRows FitRows(const Calibration& calibration) {
  TextRows rows = {
      {"Target", TargetSpec(calibration.target)},
      {"Fitted as", std::string(ShapeName(calibration.shape))},
      {"Used", fmt::format("{}, {} points ({} rejected)", Counted(calibration.pairs_used, "pair"),
                           calibration.points_used, calibration.points_rejected)},
      {"Reprojection RMS", fmt::format("{:.4f} px", calibration.errors.rms_px)}};
  if (calibration.held_out_rms_px)
    rows.push_back({"On held-out pairs", fmt::format("{:.4f} px", *calibration.held_out_rms_px)});
  rows.push_back({"Epipolar RMS", fmt::format("{:.4f} px", calibration.errors.epipolar_rms_px)});
  rows.push_back(
      {"Triangulation error", fmt::format("{:.4f} mm", calibration.errors.triangulation_mm)});
  return rows;
}

TextRows CameraRows(const StereoRig& rig, const RigVector& sigma) {
  TextRows rows = {{"", "Camera 0 (left)", "Camera 1 (right)"}, {"Image"}, {"Lens"}};
  const auto set = [&](std::string_view name, int side, std::string value) {
    auto row = std::ranges::find(rows, name, [](const auto& cells) { return cells[0]; });
    if (row == rows.end()) row = rows.insert(row, {std::string(name)});
    row->resize(3);
    (*row)[1 + side] = std::move(value);
  };
  for (const int side : kSides) {
    const Camera& camera = rig.cameras[side];
    set("Image", side,
        camera.size.IsKnown() ? fmt::format("{}x{}", camera.size.width, camera.size.height)
                              : "not known");
    set("Lens", side, std::string(LensName(camera.lens)));
    for (const int index : UsedIntrinsics(camera.lens)) {
      set(IntrinsicName(camera.lens, index), side,
          WithSigma(camera.Parameters()[index], sigma[IntrinsicsOffset(side) + index]));
    }
    if (camera.skew != 0) set("skew", side, WithSigma(camera.skew, 0));
  }
  return rows;
}

TextRows PoseRows(const StereoRig& rig, const RigVector& sigma) {
  const RigVector values = RigParameters(rig);
  TextRows rows = {
      {"Right from left", "x", "y", "z"}, {"Rotation vector, degrees"}, {"Translation, mm"}};
  for (int i = 0; i < kRelativePoseCount; ++i) {
    const double scale = i < 3 ? Degrees(1) : 1;
    rows[1 + i / 3].push_back(WithSigma(scale * values[i], scale * sigma[i]));
  }
  return rows;
}

TextRows PairRows(const Calibration& calibration) {
  TextRows rows = {{"Pair", "points", "rejected", "RMS px", "epipolar px", "triangulation mm",
                    "depth mm", "tilt °"}};
  for (const PairResult& pair : calibration.pairs) {
    std::ptrdiff_t kept = 0;
    for (const std::vector<PointResult>& view : pair.points)
      kept += std::ranges::count(view, true, &PointResult::kept);
    const Vector3d centre = pair.left_from_target * TargetCentre(calibration.target);
    const double tilt_deg = Degrees(AngleBetween(MeanLineOfSight(calibration.corrected, centre),
                                                 pair.left_from_target.rotation.col(2)));
    // Two views of a large target may have no point in common.
    const bool stereo = pair.errors.triangulation_mm > 0;
    rows.push_back(
        {pair.name, std::to_string(kept),
         std::to_string(Count(pair.points[kLeft]) + Count(pair.points[kRight]) - kept),
         fmt::format("{:.3f}", pair.errors.rms_px),
         stereo ? fmt::format("{:.3f}", pair.errors.epipolar_rms_px)
         : pair.IsStereo()
             ? ""
             : fmt::format("{} only", SideName(pair.points[kLeft].empty() ? kRight : kLeft)),
         stereo ? fmt::format("{:.4f}", pair.errors.triangulation_mm) : "", Figures(centre.z(), 3),
         fmt::format("{:.0f}", std::min(tilt_deg, 180 - tilt_deg))});
  }
  return rows;
}

}  // namespace ghostboard
