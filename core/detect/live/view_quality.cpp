#include "core/detect/live/view_quality.h"

#include <algorithm>
#include <limits>

#include "core/base/numbers.h"
#include "core/detect/fit/corner_fit.h"
#include "core/detect/fit/dot_fit.h"
#include "core/detect/grid/plate_map.h"
#include "core/detect/pixels/grey_image.h"

namespace ghostboard {
namespace {

std::optional<Anchor> FitAnchor(const cv::Mat& grey, const Target& target, const ImagePoint& point,
                                const Eigen::Matrix2d& slope, double guess_px) {
  const double px_per_mm = PixelsPerMm(slope);
  if (!target.HasDots()) {
    const Eigen::Matrix2d arms = kRimArmShare * target.pitch_mm * slope;
    const double blank_mm = BlankShare(target) * target.pitch_mm;
    const std::optional<CornerFit> fit = FitCorner(grey, {.pixel = point.pixel,
                                                          .arms = {arms.col(0), arms.col(1)},
                                                          .blur_px = guess_px,
                                                          .blank_px = blank_mm * px_per_mm});
    return fit ? std::optional(Anchor{point.id, fit->pixel, fit->blur_px}) : std::nullopt;
  }
  const Eigen::Matrix2d spread = Square(target.dot_mm / 2) * slope * slope.transpose();
  const double clear_px = kClearGapShare * (PointSpacingMm(target) - target.dot_mm) * px_per_mm;
  const std::optional<DotFit> fit = FitDot(grey, EllipseOfSpread(point.pixel, spread), guess_px,
                                           std::max(clear_px, kLeastClearPx));
  return fit ? std::optional(Anchor{point.id, fit->ellipse.centre, fit->blur_px}) : std::nullopt;
}

double ClippedLight(const cv::Mat& grey, const Detection& detection, const PlateMap& map,
                    double spacing_mm) {
  const Eigen::AlignedBox2d picture = SizeOf(grey).Bounds();
  const View& view = detection.view;
  // In spacings from a point: a dot or its surround is light, and so is one of two squares beside a
  // corner.
  const std::array<Vector2d, 2> places =
      detection.seen.HasDots() ? std::array{Vector2d(0, 0), Vector2d(0.4, 0.4)}
                               : std::array{Vector2d(0.3, BlankShare(detection.seen) / 2),
                                            Vector2d(-0.3, BlankShare(detection.seen) / 2)};
  constexpr int kMostAsked = 100;
  std::vector<double> lightest;
  for (int i = 0; i < Count(view); i += Stride(Count(view), kMostAsked)) {
    const Eigen::Matrix2d slope =
        spacing_mm * map.Slope(TargetPoint(detection.seen, view[i].id).head<2>());
    float light = 0;
    for (const Vector2d& place : places) {
      const Vector2d at = (view[i].pixel + slope * place).array().round();
      if (picture.contains(at))
        light = std::max(light, GreyAt(grey, static_cast<int>(at.x()), static_cast<int>(at.y())));
    }
    lightest.push_back(light);
  }
  return ShareAtFullScale(lightest, grey.depth());
}

Eigen::AlignedBox2d BoundsOf(const Target& target, const View& view) {
  Eigen::AlignedBox2d bounds;
  for (const ImagePoint& point : view) bounds.extend(TargetPoint(target, point.id).head<2>());
  return bounds;
}

/// The points nearest to a grid of four by three over what is seen of the target.
std::vector<int> SpreadIds(const Target& target, View view) {
  const std::vector<int> hollow = HollowDotIds(target);
  std::erase_if(view,
                [&](const ImagePoint& point) { return std::ranges::count(hollow, point.id) > 0; });
  const Eigen::AlignedBox2d bounds = BoundsOf(target, view);
  std::vector<int> ids;
  for (const double down : {0.12, 0.5, 0.88}) {
    for (const double across : {0.1, 0.37, 0.63, 0.9}) {
      const Vector2d place = bounds.min() + bounds.sizes().cwiseProduct(Vector2d(across, down));
      const auto nearest = std::ranges::min_element(view, {}, [&](const ImagePoint& point) {
        return (TargetPoint(target, point.id).head<2>() - place).squaredNorm();
      });
      if (nearest == view.end()) break;
      ids.push_back(nearest->id);
      view.erase(nearest);
    }
  }
  return ids;
}

View PointsOf(View view, const std::vector<int>& ids) {
  std::erase_if(view,
                [&](const ImagePoint& point) { return std::ranges::count(ids, point.id) == 0; });
  return view;
}

}  // namespace

ViewQuality QualityMeter::Measure(const cv::Mat& grey, const Detection& detection) {
  const Target& target = detection.seen;
  const std::optional<PlateMap> map = PlateMap::Fit(target, detection.view);
  if (!map) return {};
  const double spacing_mm = PointSpacingMm(target);
  const double spacing_px = spacing_mm * map->CentralPixelsPerMm();

  constexpr int kFewestAnchors = 11;
  constexpr double kLeastCover = 0.4;
  View points = PointsOf(detection.view, anchor_ids_);
  if (Count(points) < kFewestAnchors ||
      BoundsOf(target, points).volume() < kLeastCover * BoundsOf(target, detection.view).volume()) {
    anchor_ids_ = SpreadIds(target, detection.view);
    points = PointsOf(detection.view, anchor_ids_);
  }
  ViewQuality quality{.blur_px = std::numeric_limits<double>::infinity(),
                      .spacing_px = spacing_px,
                      .clipped_share = ClippedLight(grey, detection, *map, spacing_mm)};
  std::vector<double> blurs;
  for (const ImagePoint& point : points) {
    const double guess_px = blurs.empty() ? StartingBlurPx(spacing_px) : blurs.back();
    if (const std::optional<Anchor> anchor = FitAnchor(
            grey, target, point, map->Slope(TargetPoint(target, point.id).head<2>()), guess_px)) {
      quality.anchors.push_back(*anchor);
      blurs.push_back(anchor->blur_px);
    }
  }
  // The anchors lie further out than most points, and so further from the plane of focus.
  constexpr double kBlurQuantile = 0.4;
  if (!blurs.empty()) quality.blur_px = Quantile(std::move(blurs), kBlurQuantile);
  return quality;
}

}  // namespace ghostboard
