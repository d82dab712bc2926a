#include "app/ui/result/check_view.h"

#include <fmt/core.h>

#include "app/ui/result/details_panel.h"
#include "core/verify/check_judgement.h"
#include "core/verify/description.h"

namespace ghostboard {
namespace {

Colour ErrorColour(double error_px, double limit_px) {
  return std::abs(error_px) <= limit_px                      ? palette::kAligned
         : std::abs(error_px) <= kFailingMultiple * limit_px ? palette::kNear
                                                             : palette::kFar;
}

void DrawEpipolarMap(const Verification& verification, const ImagePlace& place) {
  constexpr int kCells = 20;
  const EpipolarMap map = MapEpipolar(verification.First(), place.image, kCells);
  const float radius = 0.16F * static_cast<float>(map.cell_px / place.image.Longest()) *
                       std::max(place.box.Width(), place.box.Height());
  for (int cell = 0; cell < Count(map.errors_px); ++cell) {
    if (!map.errors_px[cell]) continue;
    const int row = cell / map.cells.width;
    const Vector2d centre = map.cell_px * Vector2d(cell % map.cells.width + 0.5, row + 0.5);
    // The size says it too, for those who cannot tell the colours apart.
    const double size =
        std::clamp(std::abs(*map.errors_px[cell]) / verification.EpipolarLimitPx(), 0.9, 2.6);
    ImGui::GetBackgroundDrawList()->AddCircleFilled(
        place.OnScreen(centre.cwiseMin(place.image.At(1, 1))), radius * static_cast<float>(size),
        Packed(ErrorColour(*map.errors_px[cell], verification.EpipolarLimitPx())), 16);
  }
}

void DrawHistogram(const Ui& ui, const Box& box, const SpeckleMeasures& speckle, int side) {
  const Box room = DrawPlate(ui.theme, box, fmt::format("Grey levels, {} camera", SideName(side)));
  constexpr int kBins = 64;
  const std::vector<double> bins = CoarseHistogram(speckle, kBins);
  for (int bin = 0; bin < Count(bins); ++bin) {
    const float width = 1 / static_cast<float>(bins.size());
    ImGui::GetBackgroundDrawList()->AddRectFilled(
        room.At(static_cast<float>(bin) * width, 1 - static_cast<float>(bins[bin])),
        room.At(static_cast<float>(bin + 1) * width, 1), Packed(palette::kGhost));
  }
}

}  // namespace

void CheckView::Show(const PerCamera<Preview>& previews) {
  const Stereo<Preview> both = OfPair(previews, cameras_);
  for (const int side : kSides) Upload(images_[side], both[side]);
  has_images_ |= !both[kLeft].pixels.empty() && !both[kRight].pixels.empty();
}

void CheckView::Draw(Ui& ui, const Verification* verification, const std::string& waiting,
                     const std::string& hint) {
  const Judgement judgement = verification != nullptr
                                  ? Judge(*verification)
                                  : Judgement{Grade::kSound, "Check on the specimen", waiting};
  const Box page = ui.Page(judgement.headline, hint,
                           verification == nullptr               ? palette::kText
                           : judgement.grade == Grade::kSound    ? palette::kAligned
                           : judgement.grade == Grade::kMarginal ? palette::kNear
                                                                 : palette::kFar);
  {
    const Panel panel(ui, "check", page.Columns(0, ui.Px(660)), Panel::Look::kFilled);
    Paragraph(ui.theme.body, palette::kText, judgement.reason);
    if (verification != nullptr) {
      ImGui::Separator();
      DrawRows(ui.theme, "figures", FigureRows(*verification), 250);
      for (const std::string& remark : Remarks(*verification))
        Paragraph(ui.theme.small, palette::kNear, remark);
    }
  }

  const Box pictures = page.Columns(ui.Px(684), page.Width());
  const float foot = pictures.Height() - ui.Px(200);
  const std::vector<ImagePlace> places =
      PlaceFeeds(pictures.Rows(ui.Px(36), foot - ui.Px(14)), ui.Px(12), feeds_);
  for (const int side : kSides) {
    if (has_images_)
      images_[side].Draw(places[side].GlViewport(), verification != nullptr ? 0.6F : 1);
  }
  if (verification == nullptr) return;
  DrawText(ui.theme.small, pictures.At(0, 0), palette::kMuted,
           fmt::format("Epipolar error: green up to {:.2g} px, amber up to {:.2g} px, red beyond",
                       verification->EpipolarLimitPx(),
                       kFailingMultiple * verification->EpipolarLimitPx()),
           pictures.Width());
  DrawEpipolarMap(*verification, places[kLeft]);
  for (const int side : kSides) {
    if (!verification->target)
      DrawHistogram(ui, pictures.Rows(foot, pictures.Height()).Cell(side, 0, 2, 1, ui.Px(12)),
                    verification->speckle[side], side);
  }
}

}  // namespace ghostboard
