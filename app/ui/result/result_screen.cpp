#include "app/ui/result/result_screen.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "app/ui/widgets/layout.h"
#include "app/ui/window/is_ready.h"
#include "core/base/text.h"

namespace ghostboard {
namespace {

Colour Heat(double share) {
  const Vector3d rgb = HeatColour(share);
  return {rgb.x(), rgb.y(), rgb.z(), 1};
}

/// A bar of the maps' colours, with its ends' values beside it.
void DrawHeatScale(const Theme& theme, const Box& bar, Interval range_um) {
  constexpr float kSteps = 24;
  for (int step = 0; step < static_cast<int>(kSteps); ++step) {
    const float share = static_cast<float>(step) / kSteps;
    ImGui::GetBackgroundDrawList()->AddRectFilled(bar.At(share, 0), bar.At(share + 1 / kSteps, 1),
                                                  Packed(Heat(share + 0.5 / kSteps)));
  }
  DrawAligned(theme.small, bar.At(-0.03F, 0.5F), {1, 0.5F}, palette::kMuted,
              Figures(range_um.min, 2) + " µm");
  DrawAligned(theme.small, bar.At(1.03F, 0.5F), {0, 0.5F}, palette::kMuted,
              Figures(range_um.max, 2) + " µm");
}

Preview Painted(const ErrorMap& map) {
  cv::Mat3b pixels(map.cells.height, map.cells.width);
  for (int place = 0; place < Count(map.errors_um); ++place) {
    const std::optional<double>& error_um = map.errors_um[place];
    const Colour colour = 255.0F * (error_um ? Heat(map.Share(*error_um)) : palette::kPanel);
    pixels(place) = cv::Vec3f(colour[2], colour[1], colour[0]);
  }
  return {.pixels = pixels, .step_px = map.cell_px, .origin_px = (map.cell_px - 1) / 2};
}

std::vector<ImagePlace> PlaceImages(const Ui& ui, const Box& box, const Rig& rig,
                                    const PerCamera<Orientation>& orientations) {
  return PlaceFeeds(box, ui.Px(10), {.images = ImageSizes(rig), .orientations = orientations});
}

/// By how much residuals are lengthened to be seen: at least 1, and rounded down to one figure.
double ResidualGain(double rms_px, ImageSize image) {
  constexpr double kShareOfImage = 0.02;
  constexpr double kLeastRmsPx = 1e-3;
  const double gain = kShareOfImage * image.Longest() / std::max(rms_px, kLeastRmsPx);
  const double decade = std::pow(10.0, std::floor(std::log10(gain)));
  return std::max(decade * std::floor(gain / decade), 1.0);
}

void DrawFigure(const Theme& theme, const std::string& name, const std::string& value) {
  ImGui::TableNextColumn();
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {0, 0});
  Paragraph(theme.heading, palette::kText, value);
  Paragraph(theme.small, palette::kMuted, name);
  ImGui::PopStyleVar();
  ImGui::Dummy({0, theme.Px(8)});
}

}  // namespace

void ResultScreen::Study(const ResultInfo& info) {
  const std::shared_ptr<const Calibration>& calibration = calibration_ = info.calibration;
  judgement_ = Judge(*calibration, info.accuracy_um);
  budget_ = BudgetView(*calibration);
  rig_ = MeasureRig(*calibration);
  // The worst pair is the one to look at.
  const std::vector<PairResult>& pairs = calibration->pairs;
  selected_ =
      static_cast<int>(std::ranges::max_element(
                           pairs, {}, [](const PairResult& pair) { return pair.errors.rms_px; }) -
                       pairs.begin());
  constexpr int kCells = 64;
  const std::vector<ErrorMap> maps = MapShapeErrors(*calibration, kCells);
  map_range_um_ = maps[kLeft].range_um;
  for (const int side : calibration_->rig.Sides()) Upload(maps_[side], Painted(maps[side]));
}

std::optional<ResultAction> ResultScreen::Draw(Ui& ui, const ResultInfo& info) {
  if (info.calibration != calibration_) Study(info);
  const Box page =
      info.busy ? ui.Page("Solving again...", "")
                : ui.Page(judgement_.headline, judgement_.reason,
                          judgement_.grade == Grade::kSound ? palette::kAligned : palette::kNear);
  DrawSummary(ui, page.Columns(0, ui.Px(580)), info);
  DrawPairList(ui, page.Columns(ui.Px(596), ui.Px(966)));
  const Box pictures = page.Columns(ui.Px(990), page.Width());
  DrawPair(ui, pictures.Cell(0, 0, 1, 2, ui.Px(14)), info.orientations);
  std::optional<ResultAction> action;
  if (DrawMaps(ui, pictures.Cell(0, 1, 1, 2, ui.Px(14)), info.orientations))
    action = ResultAction::kSetRegion;
  if (details_open_) details_.Draw(ui, page, calibration_, calibration_->rig.CameraCount());

  const ButtonRow row(ui);
  if (ui.Button(fmt::format("Drop this {}", PairNoun(calibration_->rig)), Key::kDelete,
                !info.busy && calibration_->pairs_used > 2))
    action = ResultAction::kDropPair;
  if (info.can_capture && ui.Button("Capture more", Key::kC)) action = ResultAction::kCaptureMore;
  if (calibration_->volume.region && ui.Button("Whole view", Key::kW, !info.busy)) {
    chosen_region_.reset();
    action = ResultAction::kSetRegion;
  }
  if (calibration_->rig.CameraCount() > 1 &&
      ui.Button("Check on the specimen", Key::kK, !info.busy))
    action = ResultAction::kCheck;
  if (info.can_save &&
      ui.Button(info.saved_as.empty() ? "Save" : "Save a copy", Key::kS, !info.busy))
    action = ResultAction::kSave;
  if (ui.Button("Export", Key::kX, !info.busy)) action = ResultAction::kExport;
  if (ui.Button("Report", Key::kP, !info.busy)) action = ResultAction::kReport;
  if (ui.Button(details_open_ ? "Hide details" : "Details", Key::kD))
    details_open_ = !details_open_;
  if (ui.Button("Close", Key::kQ)) action = ResultAction::kClose;
  return action;
}

void ResultScreen::DrawSummary(const Ui& ui, const Box& box, const ResultInfo& info) const {
  const Theme& theme = ui.theme;
  const Rig& rig = calibration_->rig;
  const bool alone = rig.CameraCount() == 1;
  const Panel panel(ui, "summary", box, Panel::Look::kFilled);
  if (!info.problem.empty()) Paragraph(theme.body, palette::kNear, info.problem);
  if (ImGui::BeginTable("figures", 2, ImGuiTableFlags_SizingStretchSame)) {
    DrawFigure(theme, alone ? "ray error, ordinary lens" : "shape error in DIC",
               Figures(calibration_->shape_error_um, 2) + " µm");
    DrawFigure(theme, "with the full model",
               Figures(calibration_->corrected_shape_error_um, 2) + " µm");
    if (alone)
      DrawFigure(theme, "focal length", Figures(rig.cameras[0].fx, 4) + " px");
    else
      DrawFigure(
          theme,
          "between " + (rig.CameraCount() == 2 ? "the cameras" : CameraNames(SetOf(rig_.cameras))),
          Figures(rig_.baseline_mm, 4) + " mm");
    DrawFigure(theme, "to the specimen", Figures(rig_.stand_off_mm, 3) + " mm");
    ImGui::EndTable();
  }
  Paragraph(theme.small, info.saved_as.empty() ? palette::kNear : palette::kText,
            info.saved_as.empty() ? "Not saved yet." : "Saved as " + info.saved_as.string());
  ImGui::Separator();
  DrawFindings(theme, *calibration_);
  if (calibration_->findings.empty())
    Paragraph(theme.small, palette::kText, "Nothing was found amiss.");
  if (!info.score.empty()) Paragraph(theme.small, palette::kGhost, info.score);
  ImGui::Separator();
  budget_.Draw(theme);
  if (!alone) Paragraph(theme.small, palette::kMuted, "Check the two distances with a ruler.");
}

void ResultScreen::DrawPairList(Ui& ui, const Box& box) {
  const std::vector<PairResult>& pairs = calibration_->pairs;
  const int before = selected_;
  while (ui.Pressed(Key::kDownArrow)) selected_ = std::min(selected_ + 1, Count(pairs) - 1);
  while (ui.Pressed(Key::kUpArrow)) selected_ = std::max(selected_ - 1, 0);
  double worst_px = 1e-9;
  for (const PairResult& pair : pairs) worst_px = std::max(worst_px, pair.errors.rms_px);

  const Panel panel(ui, "pairs", box, Panel::Look::kFilled);
  Paragraph(ui.theme.small, palette::kMuted,
            fmt::format("By {}; {} px in all", PairNoun(calibration_->rig),
                        Figures(calibration_->errors.rms_px, 2)));
  ui.theme.small.Push();
  for (int i = 0; i < Count(pairs); ++i) {
    const ImVec2 at = ImGui::GetCursorScreenPos();
    const Box row{at.x, at.y, at.x + ImGui::GetContentRegionAvail().x,
                  at.y + ui.theme.small.size_px};
    if (ListRow(i, i == selected_, Shortened(ui.theme.small, pairs[i].name, 0.42F * row.Width()),
                palette::kText))
      selected_ = i;
    if (i == selected_ && (selected_ != before || shown_pair_.empty())) ImGui::SetScrollHereY();
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddText(row.At(0.45F, 0), Packed(palette::kText),
                 fmt::format("{:.3f}", pairs[i].errors.rms_px).c_str());
    list.AddRectFilled(
        row.At(0.7F, 0.25F),
        row.At(0.7F + 0.3F * static_cast<float>(pairs[i].errors.rms_px / worst_px), 0.8F),
        Packed(palette::kGhost));
  }
  ImGui::PopFont();
}

void ResultScreen::DrawPair(const Ui& ui, const Box& box,
                            const PerCamera<Orientation>& orientations) {
  const PairResult& pair = SelectedPair();
  const std::vector<ImagePlace> places =
      PlaceImages(ui, box.Rows(ui.Px(34), box.Height()), calibration_->rig, orientations);
  if (IsReady(loading_)) {
    shown_pair_ = loading_pair_;
    images_missing_ = false;
    try {
      const PerCamera<Preview> previews = loading_.get();
      for (const int side : calibration_->rig.Sides()) Upload(images_[side], previews[side]);
    } catch (const std::exception&) {
      images_missing_ = true;
    }
  }
  if (!loading_.valid() && shown_pair_ != pair.name) {
    loading_ = std::async(std::launch::async, [this, name = loading_pair_ = pair.name,
                                               shown_px = places[kLeft].ShownPx()] {
      PerCamera<Preview> previews;
      const PerCamera<cv::Mat> images = load_(name);
      for (const int side : Members(CamerasWith(images)))
        previews[side] = Previewer().Make(images[side], Mosaic::kNone, shown_px);
      return previews;
    });
  }

  const double gain = ResidualGain(calibration_->errors.rms_px, places[kLeft].image);
  DrawText(ui.theme.small, box.At(0, 0), palette::kMuted,
           fmt::format("{} {}: each point's residual, drawn {:.0f} times as long{}",
                       Capitalised(std::string(PairNoun(calibration_->rig))),
                       Shortened(ui.theme.small, pair.name, ui.Px(250)), gain,
                       images_missing_ ? " (no images)" : ""),
           box.Width());
  for (const int side : calibration_->rig.Sides()) {
    if (shown_pair_ == pair.name && !images_missing_ && !pair.points[side].empty())
      images_[side].Draw(places[side].GlViewport(), 0.55F);
    std::vector<Stroke> strokes;
    for (const PointResult& point : pair.points[side]) {
      if (point.kept)
        strokes.push_back(StrokeBetween(point.pixel, point.pixel + gain * point.residual_px,
                                        palette::kArrow, ui.Px(2)));
      strokes.push_back(StrokeBetween(point.pixel, point.pixel,
                                      point.kept ? palette::kText : palette::kFar,
                                      ui.Px(point.kept ? 3.5F : 10)));
    }
    strokes_.Draw(places[side].GlViewport(), strokes, ui.Px(0.5F));
  }
}

bool ResultScreen::DrawMaps(const Ui& ui, const Box& box,
                            const PerCamera<Orientation>& orientations) {
  const int count = calibration_->rig.CameraCount();
  DrawText(ui.theme.small, box.At(0, 0), palette::kMuted,
           count == 1
               ? "Ray error across the image. Drag a box round the part that matters."
               : fmt::format(
                     "Shape error across each view. Drag a box round the specimen in the {} one.",
                     count == 2 ? "left" : "first"),
           box.Width());
  const std::vector<ImagePlace> places = PlaceImages(
      ui, box.Rows(ui.Px(34), box.Height() - ui.Px(36)), calibration_->rig, orientations);
  for (const int side : calibration_->rig.Sides()) {
    maps_[side].Draw(places[side].GlViewport(), 1);
    std::vector<Stroke> dots;
    constexpr int kMostDots = 6000;
    const int stride = Stride(calibration_->points_used, kMostDots);
    int seen = 0;
    for (const PairResult& pair : calibration_->pairs) {
      for (const PointResult& point : pair.points[side]) {
        if (point.kept && seen++ % stride == 0)
          dots.push_back(
              StrokeBetween(point.pixel, point.pixel, Faded(palette::kText, 0.7F), ui.Px(2.5F)));
      }
    }
    strokes_.Draw(places[side].GlViewport(), dots, 0);
  }
  const float top = places.back().box.bottom + ui.Px(12);
  DrawHeatScale(ui.theme, {box.At(0.3F, 0).x, top, box.At(0.7F, 0).x, top + ui.Px(18)},
                map_range_um_);
  const std::optional<Region> dragged = drag_.Draw(ui, places[kLeft], calibration_->volume.region);
  if (dragged) chosen_region_ = dragged;
  return dragged.has_value();
}

}  // namespace ghostboard
