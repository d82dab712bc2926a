#include "core/geometry/view.h"

#include <unordered_map>

namespace ghostboard {

std::vector<Match> Matches(const PerCamera<View>& views, CameraPair pair) {
  std::unordered_map<int, Vector2d> right_pixels;
  for (const ImagePoint& point : views[pair[1]]) {
    if (point.kept) right_pixels.emplace(point.id, point.pixel);
  }
  std::vector<Match> matches;
  for (const ImagePoint& point : views[pair[0]]) {
    const auto partner = right_pixels.find(point.id);
    if (point.kept && partner != right_pixels.end())
      matches.push_back({point.id, {point.pixel, partner->second}});
  }
  return matches;
}

}  // namespace ghostboard
