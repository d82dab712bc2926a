#include "core/detect/target_consensus.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// What must agree for two readings to be of one target. The arms of a dot target are swapped when
/// it is seen from behind.
std::array<int, 2> Signature(const Target& target) {
  const DotMarkers& markers = target.markers;
  if (target.kind == TargetKind::kDots)
    return {std::max(markers.arm_x, markers.arm_y), std::min(markers.arm_x, markers.arm_y)};
  return {target.columns, target.rows};
}

/// A dot's place in steps from the corner marker, along the settled target's x and y arms.
Eigen::Vector2i StepsFromOrigin(const Target& seen, int id, const DotMarkers& settled) {
  const Eigen::Vector2i steps(id % seen.columns - seen.markers.column,
                              seen.rows - 1 - id / seen.columns - seen.markers.row_from_bottom);
  return seen.markers.arm_x == settled.arm_x ? steps : Eigen::Vector2i(steps.reverse());
}

/// The grid reaches as far each way as two images agree that it does.
void SettleExtent(const std::vector<const Detection*>& detections, const Target& given,
                  Target& target) {
  std::array<std::vector<int>, 4> reaches;  // Left, down, right, up.
  for (const Detection* detection : detections) {
    Eigen::AlignedBox2i box(Eigen::Vector2i::Zero(),
                            Eigen::Vector2i(target.markers.arm_x, target.markers.arm_y));
    for (const ImagePoint& point : detection->view)
      box.extend(StepsFromOrigin(detection->seen, point.id, target.markers));
    for (const int axis : {0, 1}) {
      reaches[axis].push_back(-box.min()[axis]);
      reaches[2 + axis].push_back(box.max()[axis]);
    }
  }
  const DotMarkers& told = given.markers;
  const bool told_rightly =
      told.arm_x == target.markers.arm_x && told.arm_y == target.markers.arm_y;
  const std::array told_reach = {told.column, told.row_from_bottom, given.columns - 1 - told.column,
                                 given.rows - 1 - told.row_from_bottom};
  std::array<int, 4> reach{};
  for (int way = 0; way < 4; ++way) {
    std::ranges::sort(reaches[way], std::greater());
    reach[way] = reaches[way][reaches[way].size() > 2 ? 1 : 0];
  }
  for (const int axis : {0, 1}) {
    // Dots beyond one told end mean that the origin was miscounted, and the other end with it.
    if (!told_rightly || reach[axis] > told_reach[axis] || reach[2 + axis] > told_reach[2 + axis])
      continue;
    for (const int way : {axis, 2 + axis}) reach[way] = told_reach[way];
  }
  target.markers.column = reach[0];
  target.markers.row_from_bottom = reach[1];
  target.columns = reach[0] + reach[2] + 1;
  target.rows = reach[1] + reach[3] + 1;
}

/// The view on another board of the same size, on which its markers lie elsewhere.
View OnBoard(const Detection& detection, const Target& board) {
  const Target& seen = detection.seen;
  const auto drawn_column = [&](const Target& on, int column) {
    return on.mirrored ? on.columns - 1 - column : column;
  };
  if (detection.view.empty()) return {};
  // The light square to the left or the right of a corner in the middle of the view, and below it.
  const int id = detection.view[detection.view.size() / 2].id;
  Cell square{id % seen.columns, id / seen.columns + 1};
  if (IsDarkSquare(seen, square.column, square.row)) ++square.column;
  const int across = board.columns + 1;
  const int first_index = 2 * (MarkerIdAt(seen, square.column, square.row) - board.first_marker);
  square.column = UnmirroredColumn(seen, square.column);
  View view;
  for (const int index : {first_index, first_index + 1}) {
    const Cell shift = Cell{index % across, index / across} - square;
    if (index < 0 || IsDarkSquare(board, UnmirroredColumn(board, index % across), index / across) ||
        (across % 2 == 0 && shift.column % 2 != 0))
      continue;
    for (ImagePoint point : detection.view) {
      const Cell at =
          Cell{drawn_column(seen, point.id % seen.columns), point.id / seen.columns} + shift;
      point.id = at.row * board.columns + drawn_column(board, at.column);
      if (std::min(at.column, at.row) >= 0 && at.column < board.columns && at.row < board.rows)
        view.push_back(point);
    }
  }
  if (board.IsTwoSided() && seen.mirrored != board.mirrored) {
    for (ImagePoint& point : view) point.id += board.PointCount();
  }
  std::ranges::sort(view, {}, &ImagePoint::id);
  return view;
}

/// A part of a board does not show where its markers start. The board is the one that holds the
/// most of all the views' points.
void SettleMarkers(const std::vector<const Detection*>& detections, const Target& given,
                   Target& target) {
  constexpr int kMostAsked = 40;
  Interval firsts{1.0 * given.first_marker, 1.0 * given.first_marker};
  std::vector<double> sides_mm;
  int mirrored = 0;
  for (const Detection* detection : detections) {
    const Target& seen = detection->seen;
    sides_mm.push_back(seen.marker_mm);
    mirrored += seen.mirrored ? 1 : -1;
    if (seen.dictionary.size > target.dictionary.size) target.dictionary = seen.dictionary;
    if (seen.first_marker == given.first_marker) continue;
    const int count = MarkersNeeded(seen) - seen.first_marker;
    firsts = {std::clamp(seen.first_marker - count / 2.0, 0.0, firsts.min),
              std::max(firsts.max, seen.first_marker + count / 2.0)};
  }
  target.marker_mm = Median(std::move(sides_mm));
  target.mirrored = mirrored == 0 || given.IsTwoSided() ? given.mirrored : mirrored > 0;
  const std::vector<const Detection*> asked = Thinned(detections, kMostAsked);
  // The points held, and then agreement with the given first marker and layout.
  std::tuple<std::size_t, bool, bool> most;
  Target board = target;
  for (board.first_marker = static_cast<int>(firsts.min); board.first_marker <= firsts.max;
       ++board.first_marker) {
    for (const bool old_layout : {false, true}) {
      board.old_layout = old_layout;
      std::tuple<std::size_t, bool, bool> merit(0, board.first_marker == given.first_marker,
                                                old_layout == given.old_layout);
      for (const Detection* detection : asked)
        std::get<0>(merit) += OnBoard(*detection, board).size();
      if (merit <= most) continue;
      most = merit;
      target = board;
    }
  }
  if (target.first_marker >= target.dictionary.size)
    target.dictionary = SmallestHolding(target.dictionary, MarkersNeeded(target));
}

}  // namespace

Target SettleTarget(const Target& given, std::span<const Detection> detections) {
  std::vector<const Detection*> found;
  for (const Detection& detection : detections) {
    if (!detection.view.empty()) found.push_back(&detection);
  }
  if (found.empty()) return given;

  const auto layout = [](const Detection* detection) {
    return std::pair(Signature(detection->seen), detection->seen.markers.arm_x);
  };
  std::map<std::pair<std::array<int, 2>, int>, int> votes;
  for (const Detection* detection : found) ++votes[layout(detection)];
  Target target =
      std::ranges::max(found, {}, [&](const Detection* one) { return votes[layout(one)]; })->seen;
  std::erase_if(found, [&](const Detection* detection) {
    return Signature(detection->seen) != Signature(target);
  });
  if (target.kind == TargetKind::kDots) SettleExtent(found, given, target);
  if (target.kind == TargetKind::kCharuco) SettleMarkers(found, given, target);

  std::vector<double> diameters;
  diameters.reserve(found.size());
  for (const Detection* detection : found) diameters.push_back(detection->seen.dot_mm);
  target.dot_mm = given.dot_mm > 0 ? given.dot_mm : Median(std::move(diameters));
  return target;
}

View ViewOf(const Detection& detection, const Target& settled) {
  if (Signature(detection.seen) != Signature(settled)) return {};
  if (settled.kind == TargetKind::kCharuco) return OnBoard(detection, settled);
  if (settled.kind != TargetKind::kDots) return detection.view;
  View view;
  for (ImagePoint point : detection.view) {
    const Eigen::Vector2i steps = StepsFromOrigin(detection.seen, point.id, settled.markers);
    const int column = settled.markers.column + steps.x();
    const int row = settled.rows - 1 - settled.markers.row_from_bottom - steps.y();
    point.id = row * settled.columns + column;
    if (column >= 0 && column < settled.columns && row >= 0 && row < settled.rows)
      view.push_back(point);
  }
  return view;
}

}  // namespace ghostboard
