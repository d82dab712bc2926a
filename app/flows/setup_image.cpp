#include <fmt/core.h>

#include <algorithm>

#include "app/flows/setup.h"
#include "core/detect/pixels/image_meters.h"

namespace ghostboard {
namespace {

/// One camera's picture with its clipping, its exposure, and a magnified spot to focus on.
class ImageAdjuster {
 public:
  void Draw(Ui& ui, const Box& column, SetupFeeds& feeds, Settings& settings, int side) {
    const float picture = column.Height() - ui.Px(300);
    const std::optional<ImagePlace> place =
        feeds.Draw(ui, side, column.Rows(0, picture), settings.orientations[side], true);
    if (!place) return;
    const std::optional<Vector2d> moved = place->ClickedPixel();
    if (moved) {
      spot_ = moved;
      best_ = 0;
    }
    if (std::exchange(serial_, feeds.StatusOf(side).serial) != serial_ || moved)
      Measure(feeds.Grey(side));

    const ImVec2 first = place->OnScreen(Vector2d(window_.x, window_.y));
    const ImVec2 last = place->OnScreen(Vector2d(window_.br().x, window_.br().y));
    StrokeBox(*ImGui::GetBackgroundDrawList(), Box::Between(first, last), palette::kGhost,
              ui.Px(4));
    const Box below = column.Rows(picture + ui.Px(12), column.Height());
    magnifier_.Draw(ImagePlace::Within(below.Columns(0, below.Height()),
                                       {window_.width, window_.height}, place->orientation)
                        .GlViewport(),
                    1);
    DrawMeters(ui, below.Columns(below.Height() + ui.Px(20), below.Width()), feeds, settings, side);
  }

 private:
  void Measure(const cv::Mat& grey) {
    constexpr int kSidePx = 96;
    window_ = SquareAround(spot_.value_or(Vector2d(grey.cols, grey.rows) / 2), kSidePx, grey);
    clipped_ = ClippedShare(grey);
    sharpness_ = Sharpness(grey(window_));
    best_ = std::max(best_, sharpness_);
    Upload(magnifier_, previewer_.Make(grey(window_), Mosaic::kNone, window_.width));
  }

  void DrawMeters(Ui& ui, const Box& box, SetupFeeds& feeds, Settings& settings, int side) const {
    // Of the best sharpness so far, and of the pixels.
    constexpr double kFocusedShare = 0.95;
    constexpr double kMostClippedShare = 0.005;
    const Panel panel(ui, std::to_string(side), box);
    const double share = sharpness_ / std::max(best_, 1e-9);
    Paragraph(ui.theme.body, palette::kText,
              sharpness_ > 0 ? fmt::format("Focus: {:.0f} % of the best so far", 100 * share)
                             : "Focus: click on a spot with detail");
    ImGui::PushStyleColor(ImGuiCol_PlotHistogram,
                          ToImGui(share > kFocusedShare ? palette::kAligned : palette::kNear));
    ImGui::ProgressBar(static_cast<float>(share), {-1, ui.Px(26)}, "");
    ImGui::PopStyleColor();
    ImGui::Spacing();
    const bool too_bright = clipped_ > kMostClippedShare;
    Paragraph(ui.theme.body, too_bright ? palette::kNear : palette::kText,
              too_bright ? fmt::format("Overexposed: {:.0f} % (striped)", std::ceil(100 * clipped_))
                         : "Nothing is overexposed");
    DrawExposure(ui, feeds, settings, side);
  }

  static void DrawExposure(const Ui& ui, SetupFeeds& feeds, Settings& settings, int side) {
    const std::vector<Automatic>& automatic = feeds.StatusOf(side).state.automatic;
    if (!automatic.empty()) {
      Paragraph(ui.theme.small, palette::kNear,
                fmt::format("Automatic {}: locked at the first {}", AutomaticNames(automatic),
                            PairNoun(settings.source.count)));
    }
    const std::optional<Exposure>& exposure = feeds.StatusOf(side).exposure;
    if (!exposure)
      return Paragraph(
          ui.theme.small, palette::kMuted,
          "This source's exposure cannot be set from here. Use the aperture or the light.");
    // Setting the exposure has fixed the gain, which has to be the same when the cameras are
    // reopened.
    const int camera = settings.source.IsSideBySide() ? kLeft : side;
    if (settings.source.exposures_ms[camera])
      settings.source.held[camera].gain = feeds.StatusOf(side).state.held.gain;
    // A hand cannot hold a target still for longer.
    constexpr double kLongestMs = 200;
    const Interval& range = exposure->range_ms;
    auto time_ms = static_cast<float>(exposure->time_ms);
    ImGui::SetNextItemWidth(-1);
    if (ImGui::SliderFloat(
            "##exposure", &time_ms, static_cast<float>(range.min),
            static_cast<float>(std::min(range.max, std::max(kLongestMs, exposure->time_ms))),
            std::ranges::count(automatic, Automatic::kExposure) > 0
                ? "Exposure automatic; drag to fix it"
                : "Exposure %.2f ms",
            ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp)) {
      feeds.SetExposure(side, time_ms);
      settings.source.exposures_ms[camera] = time_ms;
    }
  }

  int serial_ = -1;
  std::optional<Vector2d> spot_;
  cv::Rect window_;
  double clipped_ = 0;
  double sharpness_ = 0;
  double best_ = 0;
  Previewer previewer_;
  FeedRenderer magnifier_;
};

}  // namespace

Way AdjustImages(Shell& shell, SetupFeeds& feeds, Settings& settings) {
  PerCamera<ImageAdjuster> adjusters;
  return shell
      .Ask<Way>([&](Ui& ui) -> std::optional<Way> {
        const Box page = ui.Page("2 of 3: Focus and exposure",
                                 "Click on the specimen. Turn each focus ring past the peak and "
                                 "back to it, then lock it.");
        for (const int side : feeds.OnPage())
          adjusters[side].Draw(ui, feeds.ColumnOf(ui, side, page), feeds, settings, side);
        const ButtonRow row(ui);
        if (ui.Button("Back", Key::kEscape)) return Way::kBack;
        feeds.DrawPager(ui);
        return ui.MainButton("Next") ? std::optional(Way::kOn) : std::nullopt;
      })
      .value_or(Way::kBack);
}

}  // namespace ghostboard
