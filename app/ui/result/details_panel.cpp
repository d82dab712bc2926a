#include "app/ui/result/details_panel.h"

#include <fmt/core.h>

#include "core/report/calibration_tables.h"

namespace ghostboard {

void DrawRows(const Theme& theme, const char* name, const TextRows& rows, float names_width) {
  if (!ImGui::BeginTable(name, Count(rows[0]), ImGuiTableFlags_SizingStretchSame)) return;
  ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthFixed, theme.Px(names_width));
  for (const std::vector<std::string>& row : rows) {
    ImGui::TableNextRow();
    for (const std::string& cell : row) {
      ImGui::TableNextColumn();
      Paragraph(theme.small, &cell == row.data() ? palette::kMuted : palette::kText, cell);
    }
  }
  ImGui::EndTable();
}

void DrawFindings(const Theme& theme, const Calibration& calibration) {
  for (const Finding& finding : calibration.findings) {
    Paragraph(theme.small, IsWarning(finding) ? palette::kNear : palette::kMuted,
              (IsWarning(finding) ? "Warning: " : "") + finding.message);
  }
}

void DetailsPanel::Draw(const Ui& ui, const Box& room,
                        const std::shared_ptr<const Calibration>& calibration, int camera_count) {
  const Theme& theme = ui.theme;
  const Panel panel(ui, "details", room.Columns(room.Width() - ui.Px(840), room.Width()),
                    Panel::Look::kFilled);
  if (!IsResult(calibration.get()))
    return Paragraph(
        theme.small, palette::kMuted,
        fmt::format("The figures appear after the second {}.", PairNoun(camera_count)));
  if (calibration != described_) {
    described_ = calibration;
    figures_ = FitRows(*calibration);
    std::ranges::copy(RigRows(*calibration), std::back_inserter(figures_));
    cameras_ = CameraRows(calibration->rig, calibration->sigma);
  }
  DrawRows(theme, "figures", figures_, 230);
  ImGui::Separator();
  DrawRows(theme, "cameras", cameras_, 80);
  DrawFindings(theme, *calibration);
}

}  // namespace ghostboard
