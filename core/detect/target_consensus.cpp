#include "core/detect/target_consensus.h"

#include <algorithm>
#include <map>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// What must agree for two readings to be of one target. The arms of a dot target are swapped when
/// it is seen from behind.
std::array<int, 3> Signature(const Target& target) {
  const DotMarkers& markers = target.markers;
  if (target.kind == TargetKind::kDots)
    return {std::max(markers.arm_x, markers.arm_y), std::min(markers.arm_x, markers.arm_y), 0};
  return {target.columns, target.rows, target.old_layout ? 1 : 0};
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
    reach[way] =
        std::max(reaches[way][reaches[way].size() > 2 ? 1 : 0], told_rightly ? told_reach[way] : 0);
  }
  target.markers.column = reach[0];
  target.markers.row_from_bottom = reach[1];
  target.columns = reach[0] + reach[2] + 1;
  target.rows = reach[1] + reach[3] + 1;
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
  std::map<std::pair<std::array<int, 3>, int>, int> votes;
  for (const Detection* detection : found)
    votes[layout(detection)] += detection->layout_in_doubt ? 0 : 1;
  Target target =
      std::ranges::max(found, {}, [&](const Detection* one) { return votes[layout(one)]; })->seen;
  std::erase_if(found, [&](const Detection* detection) {
    return Signature(detection->seen) != Signature(target);
  });
  if (target.kind == TargetKind::kDots) SettleExtent(found, given, target);

  std::vector<double> diameters;
  diameters.reserve(found.size());
  for (const Detection* detection : found) diameters.push_back(detection->seen.dot_mm);
  target.dot_mm = given.dot_mm > 0 ? given.dot_mm : Median(std::move(diameters));
  return target;
}

View ViewOf(const Detection& detection, const Target& settled) {
  if (detection.layout_in_doubt && detection.seen.old_layout != settled.old_layout &&
      detection.seen.columns == settled.columns) {
    const int shift = settled.old_layout ? -1 : 1;
    View view;
    for (ImagePoint point : detection.view) {
      const int column = point.id % settled.columns + shift;
      point.id += shift;
      if (column >= 0 && column < settled.columns) view.push_back(point);
    }
    return view;
  }
  if (Signature(detection.seen) != Signature(settled)) return {};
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
