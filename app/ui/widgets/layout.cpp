#include "app/ui/widgets/layout.h"

#include <algorithm>
#include <numeric>

#include "app/ui/widgets/ui.h"

namespace ghostboard {
namespace {

float Area(const ImagePlace& feed) { return feed.box.Width() * feed.box.Height(); }

Box BoxRound(const std::vector<ImagePlace>& feeds) {
  Box all = feeds[0].box;
  for (const ImagePlace& feed : feeds) {
    all = {std::min(all.left, feed.box.left), std::min(all.top, feed.box.top),
           std::max(all.right, feed.box.right), std::max(all.bottom, feed.box.bottom)};
  }
  return all;
}

/// Gives those of the places their boxes, in rows of one height.
void Arrange(const Box& room, float gap, const std::vector<int>& sides,
             std::vector<ImagePlace>& places) {
  const auto aspect = [&](int side) {
    const ImageSize shown = places[side].orientation.Shown(places[side].image);
    return static_cast<float>(shown.width) / static_cast<float>(shown.height);
  };
  const auto rows_of = [&](int columns) {
    std::vector<std::vector<int>> rows((sides.size() + columns - 1) / columns);
    for (int i = 0; i < Count(sides); ++i) rows[i / columns].push_back(sides[i]);
    return rows;
  };
  const auto gaps = [&](const auto& items) { return gap * static_cast<float>(items.size() - 1); };
  const auto aspect_of = [&](const std::vector<int>& row) {
    return std::transform_reduce(row.begin(), row.end(), 0.0F, std::plus(), aspect);
  };
  // Cameras mostly stand in a row, so a further row has to be clearly better.
  constexpr float kClearly = 1.2F;
  std::vector<std::vector<int>> best = rows_of(Count(sides));
  float height = 0;
  for (int count = 1; count <= Count(sides); ++count) {
    const std::vector<std::vector<int>> rows = rows_of((Count(sides) + count - 1) / count);
    float fitting = (room.Height() - gaps(rows)) / static_cast<float>(rows.size());
    for (const std::vector<int>& row : rows)
      fitting = std::min(fitting, (room.Width() - gaps(row)) / aspect_of(row));
    if (fitting <= kClearly * height) continue;
    height = fitting;
    best = rows;
  }
  height = std::max(height, 1.0F);
  float top = (room.Height() - height * static_cast<float>(best.size()) - gaps(best)) / 2;
  for (const std::vector<int>& row : best) {
    float left = (room.Width() - height * aspect_of(row) - gaps(row)) / 2;
    for (const int side : row) {
      const float right = left + height * aspect(side);
      places[side] = ImagePlace::Within(room.Rows(top, top + height).Columns(left, right),
                                        places[side].image, places[side].orientation);
      left = right + gap;
    }
    top += height + gap;
  }
}

}  // namespace

std::vector<ImagePlace> PlaceFeeds(const Box& room, float gap, const FeedList& feeds) {
  constexpr float kSmallShare = 0.15F;
  const bool facing = feeds.standing == Standing::kFacingCameras;
  std::vector<ImagePlace> places;
  std::vector<int> large;
  std::vector<int> small;
  for (const int side : Sides(Count(feeds.images))) {
    Orientation orientation = feeds.orientations[side];
    orientation.mirrored = orientation.mirrored != facing;
    places.push_back({.box = {}, .image = feeds.images[side], .orientation = orientation});
    (feeds.large.none() || feeds.large[side] ? large : small).push_back(side);
  }
  if (facing) std::ranges::reverse(large);
  const float split = small.empty() ? -gap : kSmallShare * room.Width();
  Arrange(room.Columns(split + gap, room.Width()), gap, large, places);
  if (!small.empty()) Arrange(room.Columns(0, split), gap, small, places);
  return places;
}

const ImagePlace& Layout::LargestFeed() const { return *std::ranges::max_element(feeds, {}, Area); }

Layout LayOut(const Theme& theme, const Box& screen, const FeedList& feeds, bool with_panels) {
  const float margin = theme.Px(24);
  const float gap = theme.Px(12);
  const float header = theme.Px(150);
  const float split = screen.right - margin - theme.Px(350);
  const Box room{gap, header, screen.right - gap, screen.bottom - theme.Px(ButtonRow::kHeight)};
  const auto with_stage = [&](const Box& stage) {
    return Layout{.banner = {margin, 0, split - margin, header},
                  .count = {split, 0, screen.right - margin, header},
                  .stage = stage,
                  .feeds = PlaceFeeds(stage, gap, feeds),
                  .chart = {},
                  .rig = {}};
  };
  if (!with_panels) return with_stage(room);

  Layout beside = with_stage(room.Columns(0, room.Width() - theme.Px(350) - gap));
  // Height to spare goes below the feeds, where the messages are.
  const float spare = BoxRound(beside.feeds).top - room.top;
  for (ImagePlace& feed : beside.feeds)
    feed.box = feed.box.Rows(-std::floor(spare), feed.box.Height() - std::floor(spare));
  const Box column{beside.stage.right + gap, room.top, room.right, room.bottom - theme.Px(8)};
  beside.chart = column.Cell(0, 0, 1, 2, gap);
  beside.rig = column.Cell(0, 1, 1, 2, gap);

  Layout below = with_stage(room.Rows(0, room.Height() - theme.Px(250) - gap));
  const Box all = BoxRound(below.feeds);
  const Box strip{all.left, below.stage.bottom + gap, all.right, room.bottom};
  below.chart = strip.Cell(0, 0, 2, 1, gap);
  below.rig = strip.Cell(1, 0, 2, 1, gap);
  // The panels keep their place, whichever feeds are large.
  const FeedList alike{.images = feeds.images, .orientations = feeds.orientations};
  return Area(PlaceFeeds(beside.stage, gap, alike)[0]) >
                 Area(PlaceFeeds(below.stage, gap, alike)[0])
             ? beside
             : below;
}

}  // namespace ghostboard
