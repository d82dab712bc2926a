#include "app/ui/details_panel.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/text.h"

namespace ghostboard {
namespace {

void Row(const Theme& theme, std::initializer_list<std::string> cells) {
  ImGui::TableNextRow();
  for (const std::string& cell : cells) {
    ImGui::TableNextColumn();
    Paragraph(theme.small, &cell == cells.begin() ? palette::kMuted : palette::kText, cell);
  }
}

bool BeginRows(const Theme& theme, const char* name, int values, float label_width) {
  if (!ImGui::BeginTable(name, 1 + values, ImGuiTableFlags_SizingStretchSame)) return false;
  ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthFixed, theme.Px(label_width));
  return true;
}

}  // namespace

void DrawFindings(const Theme& theme, const Calibration& calibration) {
  for (const Finding& finding : calibration.findings) {
    Paragraph(theme.small, IsWarning(finding) ? palette::kNear : palette::kMuted,
              (IsWarning(finding) ? "Warning: " : "") + finding.message);
  }
}

void DrawDetails(const Ui& ui, const Box& room, const Calibration* result) {
  const Theme& theme = ui.theme;
  const Panel panel(ui, "details", room.Columns(room.Width() - ui.Px(840), room.Width()),
                    Panel::Look::kFilled);
  if (result == nullptr)
    return Paragraph(theme.small, palette::kMuted, "The figures appear after the second pair.");
  const Calibration& calibration = *result;
  const RigDimensions rig = MeasureRig(calibration);
  if (BeginRows(theme, "rig", 1, 230)) {
    Row(theme, {"Reprojection RMS",
                fmt::format("{:.3f} px", calibration.errors.rms_px) +
                    (calibration.held_out_rms_px
                         ? fmt::format(", held out {:.3f} px", *calibration.held_out_rms_px)
                         : "")});
    Row(theme, {"Epipolar RMS", fmt::format("{:.3f} px", calibration.errors.epipolar_rms_px)});
    Row(theme, {"Baseline", WithSigma(rig.baseline_mm, rig.baseline_sigma_mm) + " mm"});
    Row(theme, {"Stereo angle", WithSigma(rig.stereo_angle_deg, rig.stereo_angle_sigma_deg) + "°"});
    Row(theme, {"Points", fmt::format("{}, and {} rejected", calibration.points_used,
                                      calibration.points_rejected)});
    Row(theme, {"Target's shape", std::string(ShapeName(calibration.shape))});
    ImGui::EndTable();
  }
  ImGui::Separator();
  if (BeginRows(theme, "cameras", 2, 50)) {
    const auto& [left, right] = calibration.rig.cameras;
    Row(theme, {"", fmt::format("left, {}", LensName(left.lens)),
                fmt::format("right, {}", LensName(right.lens))});
    const RigVector values = RigParameters(calibration.rig);
    for (const int index : UsedIntrinsics(std::max(left.lens, right.lens))) {
      const auto cell = [&](int side) {
        return WithSigma(values[IntrinsicsOffset(side) + index],
                         calibration.sigma[IntrinsicsOffset(side) + index]);
      };
      Row(theme, {std::string(IntrinsicName(left.lens, index)), cell(kLeft), cell(kRight)});
    }
    ImGui::EndTable();
  }
  DrawFindings(theme, calibration);
}

}  // namespace ghostboard
