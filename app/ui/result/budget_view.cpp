#include "app/ui/result/budget_view.h"

#include <cmath>

#include "app/ui/widgets/widgets.h"

namespace ghostboard {

void BudgetView::Draw(const Theme& theme) const {
  Paragraph(theme.small, palette::kMuted, "What the error is made of");
  theme.small.Push();
  for (const BudgetLine& line : lines_) {
    const ImVec2 at = ImGui::GetCursorScreenPos();
    const Box row{at.x, at.y, at.x + ImGui::GetContentRegionAvail().x, at.y + theme.small.size_px};
    const std::string figure = Figures(line.error_um, 2) + " µm";
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddText(row.At(0, 0), Packed(palette::kText), line.title.c_str());
    list.AddText({row.At(0.52F, 0).x - TextSize(theme.small, figure).x, row.top},
                 Packed(palette::kText), figure.c_str());
    list.AddRectFilled(row.At(0.55F, 0.2F),
                       row.At(0.555F + 0.445F * static_cast<float>(std::sqrt(line.share)), 0.85F),
                       Packed(line.largest ? palette::kGhost : palette::kMuted));
    ImGui::Dummy({row.Width(), 0.7F * row.Height()});
  }
  ImGui::PopFont();
  Paragraph(theme.small, palette::kText, advice_);
  Paragraph(theme.small, palette::kMuted, scale_advice_);
}

}  // namespace ghostboard
