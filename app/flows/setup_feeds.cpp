#include "app/flows/setup_feeds.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/detect/pixels/grey_image.h"
#include "core/image/halves.h"

namespace ghostboard {
namespace {

std::string FeedFacts(ImageSize size, const CameraState& state) {
  std::string text = fmt::format("{} × {}", size.width, size.height);
  if (!state.format.empty()) text += ", " + state.format;
  if (state.trigger.mode != TriggerMode::kFreeRunning)
    text += ", on " + TriggerName(state.trigger);
  else if (state.rate_hz)
    text += fmt::format(", {:.3g} frames a second", *state.rate_hz);
  return text;
}

}  // namespace

void SetupFeeds::Show(SourceOptions& sources) {
  CameraSettings& camera = sources.camera;
  if (std::exchange(count_, sources.count) != count_) first_ = 0;
  std::map<std::string, std::string> triggers;
  PerCamera<std::string> wanted;
  for (const int side : Sides(count_)) {
    camera.compressed |= monitors_[side] && monitors_[side]->Latest().lacks_bandwidth;
    if (sources.triggers[side] != Trigger())
      triggers.emplace(sources.names[side], TriggerName(sources.triggers[side]));
    wanted[side] = sources.NameOf(side);
  }
  const OpenedAs settings{.size = camera.size,
                          .rate_hz = camera.rate_hz,
                          .compressed = camera.compressed,
                          .gige = camera.gige,
                          .triggers = triggers};
  if (std::exchange(opened_as_, settings) != settings) Close();

  PerCamera<std::shared_ptr<CameraMonitor>> kept;
  for (const int side : Sides(count_)) {
    const bool refuses_old_exposure =
        std::exchange(had_exposure_[side], sources.exposures_ms[side].has_value()) &&
        !had_exposure_[side] && shown_[side].frame.image.empty();
    for (const std::shared_ptr<CameraMonitor>& monitor : monitors_) {
      if (monitor && monitor->Source() == wanted[side] && !refuses_old_exposure)
        kept[side] = monitor;
    }
  }
  const bool unchanged = kept == monitors_ && std::ranges::all_of(Sides(count_), [&](int side) {
                           return kept[side] || wanted[side].empty();
                         });
  if (unchanged) return;
  monitors_ = std::move(kept);
  shown_ = {};
  for (const int side : Sides(count_)) {
    if (monitors_[side] || wanted[side].empty()) continue;
    monitors_[side] =
        side == kRight && sources.IsSideBySide()
            ? monitors_[kLeft]
            : std::make_shared<CameraMonitor>(wanted[side], sources.SettingsOf(side), Window::Wake);
  }
}

std::optional<ImagePlace> SetupFeeds::Draw(const Ui& ui, int side, const Box& room,
                                           Orientation orientation, bool mark_clipped) {
  const int last_serial = shown_[side].serial;
  if (monitors_[side]) shown_[side] = monitors_[side]->Latest();
  Frame& frame = shown_[side].frame;
  const CameraState& state = shown_[side].state;
  if (frame.image.empty()) {
    ImGui::GetBackgroundDrawList()->AddRectFilled(room.At(0, 0), room.At(1, 1),
                                                  Packed(palette::kPanel), ui.Px(14));
    DrawLabel(ui.theme, ui.theme.body, room.At(0.5F, 0.5F), {0.5F, 0.5F},
              frame.fault.empty() ? palette::kMuted : palette::kNear,
              !monitors_[side]      ? (count_ > 2 ? fmt::format("Choose camera {} below", side)
                                                  : "Choose a camera below")
              : frame.fault.empty() ? "Opening..."
                                    : frame.fault,
              0.9F * room.Width());
    return std::nullopt;
  }
  if (count_ == 2 && monitors_[kLeft] == monitors_[kRight])
    frame.image =
        Halves(MosaicToColour(frame.image, std::exchange(frame.mosaic, Mosaic::kNone)))[side];
  const ImagePlace place = ImagePlace::Within(room, SizeOf(frame.image), orientation);
  if (shown_[side].serial != last_serial)
    Upload(renderers_[side], previewers_[side].Make(frame.image, frame.mosaic, place.ShownPx()));
  renderers_[side].Draw(place.GlViewport(), frame.fault.empty() ? 1 : kDimmedFeed, mark_clipped);
  DrawLabel(ui.theme, ui.theme.small, place.box.Inset(ui.Px(12)).At(0, 0), {0, 0}, palette::kText,
            CameraTitle(side, count_) + ", " + FeedFacts(SizeOf(frame.image), state), room.Width());
  if (!state.note.empty())
    DrawLabel(ui.theme, ui.theme.small, place.box.Inset(ui.Px(12)).At(0, 1), {0, 1}, palette::kNear,
              state.note, 0.9F * place.box.Width());
  if (!frame.fault.empty())
    DrawLabel(ui.theme, ui.theme.body, room.At(0.5F, 0.5F), {0.5F, 0.5F}, palette::kNear,
              frame.fault, 0.9F * room.Width());
  return place;
}

void SetupFeeds::DrawPager(Ui& ui) {
  const int next = first_ + 2 < count_ ? first_ + 2 : 0;
  if (count_ > 2 &&
      ui.Button(Capitalised(CameraNames(SetOf({next, std::min(next + 1, count_ - 1)}))), Key::kN))
    first_ = next;
}

bool SetupFeeds::AllWork() const {
  return std::ranges::all_of(Sides(count_), [&](int side) {
    return monitors_[side] && !monitors_[side]->Latest().frame.image.empty();
  });
}

cv::Mat SetupFeeds::WholeImage() const {
  const Frame frame = monitors_[kLeft]->Latest().frame;
  return MosaicToGrey(frame.image, frame.mosaic);
}

cv::Mat SetupFeeds::Grey(int side) const {
  const Frame& frame = shown_[side].frame;
  return frame.image.empty() ? cv::Mat() : ToGrey(MosaicToGrey(frame.image, frame.mosaic));
}

}  // namespace ghostboard
