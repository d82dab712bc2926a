#include "core/report/calibration_tables.h"

#include <fmt/core.h>

#include "core/solve/judgement.h"
#include "core/target/target_spec.h"

namespace ghostboard {

TextRows RigRows(const Calibration& calibration) {
  const RigDimensions rig = MeasureRig(calibration);
  TextRows rows = {{"Stand-off", Figures(rig.stand_off_mm, 4) + " mm"}};
  const int count = calibration.rig.CameraCount();
  if (count == 2) {
    rows.insert(rows.begin(),
                {"Baseline", WithSigma(rig.baseline_mm, rig.baseline_sigma_mm) + " mm"});
    rows.push_back(
        {"Stereo angle", WithSigma(rig.stereo_angle_deg, rig.stereo_angle_sigma_deg) + " degrees"});
  } else {
    for (const CameraPair two : OverlappingPairs(calibration.rig, calibration.volume)) {
      const RigDimensions pair = MeasureRig(calibration, two);
      rows.push_back({fmt::format("Cameras {} and {}", two[0], two[1]),
                      fmt::format("{} mm apart, at {} degrees",
                                  WithSigma(pair.baseline_mm, pair.baseline_sigma_mm),
                                  WithSigma(pair.stereo_angle_deg, pair.stereo_angle_sigma_deg))});
    }
  }
  rows.push_back({"Field of view", fmt::format("{} x {} mm", Figures(rig.field_of_view_mm.x(), 3),
                                               Figures(rig.field_of_view_mm.y(), 3))});
  rows.push_back({"Image scale", Figures(rig.mm_per_px, 3) + " mm per pixel"});
  rows.push_back({"Volume", VolumeText(calibration.volume)});
  rows.push_back({count == 1 ? "Ray error" : "Shape error",
                  Figures(calibration.shape_error_um, 2) + " µm RMS"});
  return rows;
}

TextRows RigRows(const Rig& rig, const std::optional<Digest>& digest,
                 std::optional<double> stereo_angle_sigma_deg) {
  TextRows rows;
  for (const int side : rig.Sides().subspan(1)) {
    const std::string of = rig.CameraCount() == 2 ? "" : fmt::format(" to camera {}", side);
    rows.push_back({"Baseline" + of, Figures(rig.BaselineMm({0, side}), 6) + " mm"});
    const double angle_deg = StereoAngleDeg(rig, {0, side});
    rows.push_back({"Stereo angle" + of,
                    (stereo_angle_sigma_deg ? WithSigma(angle_deg, *stereo_angle_sigma_deg)
                                            : Figures(angle_deg, 4)) +
                        " degrees"});
  }
  if (!digest) return rows;
  rows.push_back({"Volume", VolumeText(digest->volume)});
  rows.push_back({Capitalised(ErrorNoun(rig)), Figures(digest->shape_error_um, 2) + " µm RMS"});
  rows.push_back({"With the full model", Figures(digest->corrected_shape_error_um, 2) + " µm RMS"});
  return rows;
}

TextRows FitRows(const Calibration& calibration) {
  TextRows rows = {{"Target", TargetSpec(calibration.target)},
                   {"Fitted as", std::string(ShapeName(calibration.shape))},
                   {"Used", fmt::format("{}, {} points ({} rejected)",
                                        Counted(calibration.pairs_used, PairNoun(calibration.rig)),
                                        calibration.points_used, calibration.points_rejected)},
                   {"Reprojection RMS", fmt::format("{:.4f} px", calibration.errors.rms_px)}};
  if (calibration.held_out_rms_px)
    rows.push_back({fmt::format("On held-out {}s", PairNoun(calibration.rig)),
                    fmt::format("{:.4f} px", *calibration.held_out_rms_px)});
  if (calibration.rig.CameraCount() == 1) return rows;
  rows.push_back({"Epipolar RMS", fmt::format("{:.4f} px", calibration.errors.epipolar_rms_px)});
  rows.push_back(
      {"Triangulation error", fmt::format("{:.4f} mm", calibration.errors.triangulation_mm)});
  return rows;
}

TextRows CameraRows(const Rig& rig, const Eigen::VectorXd& sigma) {
  TextRows rows = {{""}, {"Image"}, {"Lens"}};
  const auto set = [&](std::string_view name, int side, std::string value) {
    auto row = std::ranges::find(rows, name, [](const auto& cells) { return cells[0]; });
    if (row == rows.end()) row = rows.insert(row, {std::string(name)});
    row->resize(1 + rig.cameras.size());
    (*row)[1 + side] = std::move(value);
  };
  for (const int side : rig.Sides()) {
    const Camera& camera = rig.cameras[side];
    set("", side,
        rig.CameraCount() == 2 ? fmt::format("Camera {} ({})", side, SideName(side))
                               : fmt::format("Camera {}", side));
    set("Image", side,
        camera.size.IsKnown() ? fmt::format("{}x{}", camera.size.width, camera.size.height)
                              : "not known");
    set("Lens", side, std::string(LensName(camera.lens)));
    for (const int index : UsedIntrinsics(camera.lens)) {
      set(IntrinsicName(camera.lens, index), side,
          WithSigma(camera.Parameters()[index], sigma[IntrinsicsOffset(rig, side) + index]));
    }
    if (camera.skew != 0) set("skew", side, WithSigma(camera.skew, 0));
  }
  return rows;
}

TextRows PoseRows(const Rig& rig, const Eigen::VectorXd& sigma) {
  const Eigen::VectorXd values = RigParameters(rig);
  TextRows rows;
  for (const int side : rig.Sides().subspan(1)) {
    rows.push_back(
        {rig.CameraCount() == 2 ? "Right from left" : fmt::format("Camera {} from camera 0", side),
         "x", "y", "z"});
    for (int i = 0; i < kRelativePoseCount; ++i) {
      if (i % 3 == 0) rows.push_back({i == 0 ? "Rotation vector, degrees" : "Translation, mm"});
      const double scale = i < 3 ? Degrees(1) : 1;
      rows.back().push_back(
          WithSigma(scale * values[PoseOffset(side) + i], scale * sigma[PoseOffset(side) + i]));
    }
  }
  return rows;
}

TextRows PairRows(const Calibration& calibration) {
  TextRows rows = {{Capitalised(std::string(PairNoun(calibration.rig))), "points", "rejected",
                    "RMS px", "epipolar px", "triangulation mm", "depth mm", "tilt °"}};
  for (const PairResult& pair : calibration.pairs) {
    std::ptrdiff_t kept = 0;
    for (const std::vector<PointResult>& view : pair.points)
      kept += std::ranges::count(view, true, &PointResult::kept);
    const Vector3d centre = pair.left_from_target * TargetCentre(calibration.target);
    const std::vector<int> sides = Members(CamerasWith(pair.points));
    const int count = calibration.rig.CameraCount();
    const CameraPair facing = count == 2      ? kSides
                              : sides.empty() ? CameraPair()
                                              : CameraPair{sides[0], sides[0]};
    const double tilt_deg =
        Degrees(AngleBetween(MeanLineOfSight(calibration.corrected, centre, SetOf(facing)),
                             pair.left_from_target.rotation.col(2)));
    // Two views of a large target may have no point in common.
    const bool stereo = pair.errors.triangulation_mm > 0;
    rows.push_back({pair.name, std::to_string(kept), std::to_string(PointCount(pair.points) - kept),
                    fmt::format("{:.3f}", pair.errors.rms_px),
                    stereo              ? fmt::format("{:.3f}", pair.errors.epipolar_rms_px)
                    : sides.size() != 1 ? ""
                                        : fmt::format("{} only", CameraStem(sides[0], count)),
                    stereo ? fmt::format("{:.4f}", pair.errors.triangulation_mm) : "",
                    Figures(centre.z(), 3),
                    fmt::format("{:.0f}", std::min(tilt_deg, 180 - tilt_deg))});
  }
  if (calibration.rig.CameraCount() == 1) {
    // The epipolar and triangulation errors take two cameras.
    constexpr int kFirstStereoColumn = 4;
    for (std::vector<std::string>& row : rows)
      row.erase(row.begin() + kFirstStereoColumn, row.begin() + kFirstStereoColumn + 2);
  }
  return rows;
}

}  // namespace ghostboard
