#include "core/watch/preview_map.h"

#include <algorithm>

#include "core/base/numbers.h"

namespace ghostboard {

PreviewMap::PreviewMap(cv::Size box, ImageSize sensor) : sensor_(sensor) {
  const double scale = std::max(1.0 * sensor.width / box.width, 1.0 * sensor.height / box.height);
  map_ = {.scale = Eigen::Array2d::Constant(scale),
          .offset = sensor.Centre() - scale * ImageSize{box.width, box.height}.Centre()};
}

/// Least squares on each axis, from the preview's x to the sensor's y:
///   scale = (E[xy] - E[x] E[y]) / (E[x²] - E[x]²),  offset = E[y] - scale E[x].
PreviewMap::Map PreviewMap::Fit(const Matched& points) {
  Eigen::Array2d x = Eigen::Array2d::Zero();
  Eigen::Array2d y = x;
  Eigen::Array2d xx = x;
  Eigen::Array2d xy = x;
  for (const Match& point : points) {
    x += point.pixels[0].array();
    y += point.pixels[1].array();
    xx += point.pixels[0].array().square();
    xy += point.pixels[0].array() * point.pixels[1].array();
  }
  for (Eigen::Array2d* sum : {&x, &y, &xx, &xy}) *sum /= Count(points);
  const Eigen::Array2d scale = (xy - x * y) / (xx - x.square());
  return {.scale = scale, .offset = y - scale * x};
}

double PreviewMap::MisfitPx(const Map& map, const Matched& points) {
  double squared = 0;
  for (const Match& point : points)
    squared +=
        (map.scale * point.pixels[0].array() + map.offset - point.pixels[1].array()).square().sum();
  return std::sqrt(squared / Count(points));
}

const PreviewMap::Matched& PreviewMap::Likeliest(const Map& map,
                                                 const std::vector<Matched>& frames) {
  return *std::ranges::min_element(frames, {},
                                   [&](const Matched& frame) { return MisfitPx(map, frame); });
}

PreviewMap::Lesson PreviewMap::Learn(const View& saved, const std::vector<View>& frames) {
  constexpr int kFewestPoints = 8;
  constexpr double kMostMisfitOfPreviewPx = 0.7;
  constexpr double kMostSqueeze = 0.03;
  // A hand wanders less than this share of the image while it holds a pose.
  constexpr double kMostDrift = 0.008;
  constexpr std::size_t kMostPairs = 12;
  std::vector<Matched> possible;
  Map own = map_;
  double least_px = INFINITY;
  for (const View& frame : frames) {
    Matched points = Matches({frame, saved});
    if (Count(points) < kFewestPoints) continue;
    const Map fitted = Fit(points);
    const double misfit_px = MisfitPx(fitted, points);
    if (!(misfit_px < kMostMisfitOfPreviewPx * fitted.scale.minCoeff() &&
          std::abs(fitted.scale.x() / fitted.scale.y() - 1) < kMostSqueeze))
      continue;
    if (misfit_px < least_px) own = fitted;
    least_px = std::min(least_px, misfit_px);
    possible.push_back(std::move(points));
  }
  if (possible.empty()) return Lesson::kNone;
  const bool changed =
      !pairs_.empty() && MisfitPx(map_, Likeliest(map_, possible)) > kMostDrift * sensor_.Longest();
  if (changed) pairs_.clear();
  if (pairs_.empty()) map_ = own;
  if (pairs_.size() == kMostPairs) pairs_.erase(pairs_.begin());
  pairs_.push_back(std::move(possible));
  // The map picks each pair's frame, and those frames give the map.
  constexpr int kRounds = 3;
  for (int round = 0; round < kRounds; ++round) {
    Matched all;
    for (const std::vector<Matched>& pair : pairs_)
      std::ranges::copy(Likeliest(map_, pair), std::back_inserter(all));
    map_ = Fit(all);
  }
  return changed ? Lesson::kChanged : Lesson::kLearnt;
}

}  // namespace ghostboard
