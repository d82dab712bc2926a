#include "core/watch/preview_map.h"

#include <algorithm>

#include "core/base/numbers.h"

namespace ghostboard {

PreviewMap::PreviewMap(cv::Size box, ImageSize sensor) : sensor_(sensor) {
  const double scale = std::max(1.0 * sensor.width / box.width, 1.0 * sensor.height / box.height);
  map_ = {Eigen::Array2d::Constant(scale),
          sensor.Centre() - scale * ImageSize{box.width, box.height}.Centre()};
}

PreviewMap::Map PreviewMap::Fit(const Matched& points) {
  Eigen::Array<double, 2, 4> sums = Eigen::Array<double, 2, 4>::Zero();
  for (const Match& point : points) {
    const Eigen::Array2d from = point.pixels[0];
    sums += (Eigen::Array<double, 2, 4>() << from, point.pixels[1].array(), from * from,
             from * point.pixels[1].array())
                .finished();
  }
  const Eigen::Array<double, 2, 4> mean = sums / Count(points);
  const Eigen::Array2d scale =
      (mean.col(3) - mean.col(0) * mean.col(1)) / (mean.col(2) - mean.col(0).square());
  return {scale, mean.col(1) - scale * mean.col(0)};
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
  for (int round = 0; round < 3; ++round) {
    Matched all;
    for (const std::vector<Matched>& pair : pairs_)
      std::ranges::copy(Likeliest(map_, pair), std::back_inserter(all));
    map_ = Fit(all);
  }
  return changed ? Lesson::kChanged : Lesson::kLearnt;
}

}  // namespace ghostboard
