#include "app/ui/layout.h"

#include <algorithm>

#include "app/ui/ui.h"

namespace ghostboard {
namespace {

float Area(const Stereo<ImagePlace>& feeds) {
  return feeds[kLeft].box.Width() * feeds[kLeft].box.Height();
}

}  // namespace

Stereo<ImagePlace> PlaceFeeds(const Box& room, float gap, const Stereo<ImageSize>& images,
                              Stereo<Orientation> orientations, Standing standing) {
  const bool facing = standing == Standing::kFacingCameras;
  Stereo<float> aspects{};
  for (const int side : kSides) {
    const ImageSize shown = orientations[side].Shown(images[side]);
    aspects[side] = static_cast<float>(shown.width) / static_cast<float>(shown.height);
    orientations[side].mirrored = orientations[side].mirrored != facing;
  }
  const float height_beside =
      std::max(1.0F, std::min(room.Height(), (room.Width() - gap) / (aspects[0] + aspects[1])));
  const float width_stacked =
      std::min(room.Width(), (room.Height() - gap) / (1 / aspects[0] + 1 / aspects[1]));
  const bool stacked = width_stacked > 1.2F * height_beside * aspects[0];
  const auto length = [&](int side) {
    return stacked ? width_stacked / aspects[side] : height_beside * aspects[side];
  };

  Stereo<ImagePlace> feeds;
  float start =
      ((stacked ? room.Height() : room.Width()) - length(kLeft) - length(kRight) - gap) / 2;
  for (const int place : kSides) {
    const int side = facing ? 1 - place : place;
    const float end = start + length(side);
    feeds[side] = ImagePlace::Within(stacked ? room.Rows(start, end) : room.Columns(start, end),
                                     images[side], orientations[side]);
    start = end + gap;
  }
  return feeds;
}

Layout LayOut(const Theme& theme, const Box& screen, const GuideOptions& options, Standing standing,
              bool with_panels) {
  const float margin = theme.Px(24);
  const float gap = theme.Px(12);
  const float header = theme.Px(150);
  const float split = screen.right - margin - theme.Px(350);
  const Box room{gap, header, screen.right - gap, screen.bottom - theme.Px(ButtonRow::kHeight)};
  const auto with_stage = [&](const Box& stage) {
    return Layout{{margin, 0, split - margin, header},
                  {split, 0, screen.right - margin, header},
                  stage,
                  PlaceFeeds(stage, gap, options.image_sizes, options.orientations, standing),
                  {},
                  {}};
  };
  if (!with_panels) return with_stage(room);

  Layout beside = with_stage(room.Columns(0, room.Width() - theme.Px(350) - gap));
  // Height to spare goes below the feeds, where the messages are.
  const float spare =
      std::min(beside.feeds[kLeft].box.top, beside.feeds[kRight].box.top) - room.top;
  for (ImagePlace& feed : beside.feeds)
    feed.box = feed.box.Rows(-std::floor(spare), feed.box.Height() - std::floor(spare));
  const Box column{beside.stage.right + gap, room.top, room.right, room.bottom - theme.Px(8)};
  beside.chart = column.Cell(0, 0, 1, 2, gap);
  beside.rig = column.Cell(0, 1, 1, 2, gap);

  Layout below = with_stage(room.Rows(0, room.Height() - theme.Px(250) - gap));
  const Box strip{
      std::min(below.feeds[kLeft].box.left, below.feeds[kRight].box.left), below.stage.bottom + gap,
      std::max(below.feeds[kLeft].box.right, below.feeds[kRight].box.right), room.bottom};
  below.chart = strip.Cell(0, 0, 2, 1, gap);
  below.rig = strip.Cell(1, 0, 2, 1, gap);
  return Area(beside.feeds) > Area(below.feeds) ? beside : below;
}

}  // namespace ghostboard
