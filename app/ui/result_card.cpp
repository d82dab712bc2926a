#include "app/ui/result_card.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/text.h"

namespace ghostboard {
namespace {

constexpr ImGuiWindowFlags kPanel = ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize |
                                    ImGuiWindowFlags_NoMove | ImGuiWindowFlags_AlwaysAutoResize;

void Figure(const Theme& theme, const std::string& name, const std::string& value) {
  ImGui::TableNextColumn();
  Paragraph(theme.heading, palette::kText, value);
  Paragraph(theme.small, palette::kMuted, name);
}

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

void DrawFindings(const Theme& theme, const Calibration& calibration) {
  for (const Finding& finding : calibration.findings) {
    Paragraph(theme.small, IsWarning(finding) ? palette::kNear : palette::kMuted,
              (IsWarning(finding) ? "Warning: " : "") + finding.message);
  }
}

}  // namespace

ResultText::ResultText(std::shared_ptr<const Calibration> result, const ScreenOptions& options)
    : calibration(std::move(result)),
      rig(MeasureRig(*calibration)),
      score(options.score ? options.score(*calibration) : "") {}

std::optional<Action> DrawResultCard(const Theme& theme, const Box& stage, const ResultText& result,
                                     const GuideOptions& options,
                                     const std::optional<Path>& saved_as) {
  const Calibration& calibration = *result.calibration;
  ImGui::SetNextWindowPos(stage.At(0.5F, 0.5F), ImGuiCond_Always, {0.5F, 0.5F});
  ImGui::SetNextWindowSizeConstraints({theme.Px(1240), 0},
                                      {theme.Px(1240), stage.Height() - theme.Px(24)});
  ImGui::Begin("result", nullptr, kPanel);
  if (std::ranges::any_of(calibration.findings, IsWarning)) {
    Paragraph(theme.heading, palette::kNear, "Do not trust this calibration yet");
  } else if (options.accuracy_um && calibration.shape_error_um > *options.accuracy_um) {
    Paragraph(theme.heading, palette::kNear,
              fmt::format("Calibrated, but short of the goal of {:g} µm", *options.accuracy_um));
  } else {
    Paragraph(theme.heading, palette::kAligned,
              fmt::format("Calibrated from {}", Counted(calibration.pairs_used, "pair")));
  }
  ImGui::Separator();
  if (ImGui::BeginTable("figures", 4, ImGuiTableFlags_SizingStretchSame)) {
    Figure(theme, "shape error", Figures(calibration.shape_error_um, 2) + " µm");
    Figure(theme, "reprojection error", Figures(calibration.errors.rms_px, 2) + " px");
    Figure(theme, "between the cameras", Figures(result.rig.baseline_mm, 4) + " mm");
    Figure(theme, "to the specimen", Figures(result.rig.stand_off_mm, 3) + " mm");
    ImGui::EndTable();
  }
  ImGui::Separator();
  Paragraph(theme.small, palette::kMuted,
            "The shape error is the 3D error that image noise in this calibration adds to a "
            "measurement. It does not cover a wrong "
            "pitch or lens model: check the two distances with a ruler.");
  DrawFindings(theme, calibration);
  if (!result.score.empty()) Paragraph(theme.body, palette::kGhost, result.score);
  Paragraph(theme.body, saved_as ? palette::kText : palette::kFar,
            saved_as ? "Saved as " + saved_as->string()
                     : "The calibration could not be saved. Its pairs are in the workspace.");

  std::optional<Action> clicked;
  if (KeyButton(theme, "Close", "Q")) clicked = Action::kClose;
  ImGui::SameLine();
  if (KeyButton(theme, "Capture more pairs", "C")) clicked = Action::kCarryOn;
  ImGui::End();
  return clicked;
}

void DrawDetails(const Theme& theme, const Box& stage, const ResultText* result) {
  ImGui::SetNextWindowPos({stage.right, stage.top}, ImGuiCond_Always, {1, 0});
  ImGui::SetNextWindowSizeConstraints({theme.Px(740), 0}, {theme.Px(740), stage.Height()});
  ImGui::Begin("details", nullptr, kPanel);
  if (result == nullptr) {
    Paragraph(theme.small, palette::kMuted, "The figures appear after the second pair.");
    ImGui::End();
    return;
  }
  const Calibration& calibration = *result->calibration;
  if (BeginRows(theme, "rig", 1, 230)) {
    Row(theme, {"Reprojection RMS",
                fmt::format("{:.3f} px", calibration.errors.rms_px) +
                    (calibration.held_out_rms_px
                         ? fmt::format(", held out {:.3f} px", *calibration.held_out_rms_px)
                         : "")});
    Row(theme, {"Epipolar RMS", fmt::format("{:.3f} px", calibration.errors.epipolar_rms_px)});
    Row(theme,
        {"Baseline", WithSigma(result->rig.baseline_mm, result->rig.baseline_sigma_mm) + " mm"});
    Row(theme, {"Stereo angle",
                WithSigma(result->rig.stereo_angle_deg, result->rig.stereo_angle_sigma_deg) + "°"});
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
  ImGui::End();
}

}  // namespace ghostboard
