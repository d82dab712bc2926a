#include "core/detect/view_quality.h"

#include <algorithm>
#include <limits>

#include "core/base/numbers.h"
#include "core/detect/corner_fit.h"
#include "core/detect/dot_fit.h"
#include "core/detect/grey_image.h"
#include "core/detect/plate_map.h"

namespace ghostboard {
namespace {

std::optional<double> BlurAt(const cv::Mat& grey, const Target& target, const Vector2d& pixel,
                             const Eigen::Matrix2d& slope, double guess_px) {
  const double px_per_mm = std::sqrt(std::abs(slope.determinant()));
  if (!target.HasDots()) {
    const Eigen::Matrix2d arms = 0.35 * target.pitch_mm * slope;
    const double blank_mm = BlankShare(target) * target.pitch_mm;
    const std::optional<CornerFit> fit =
        FitCorner(grey, {pixel, {arms.col(0), arms.col(1)}, guess_px, blank_mm * px_per_mm});
    return fit ? std::optional(fit->blur_px) : std::nullopt;
  }
  const Eigen::Matrix2d spread = Square(target.dot_mm / 2) * slope * slope.transpose();
  const double clear_px = 0.4 * (PointSpacingMm(target) - target.dot_mm) * px_per_mm;
  const std::optional<DotFit> fit =
      FitDot(grey, EllipseOfSpread(pixel, spread), guess_px, std::max(clear_px, 1.5));
  return fit ? std::optional(fit->blur_px) : std::nullopt;
}

double ClippedLight(const cv::Mat& grey, const Detection& detection, const PlateMap& map,
                    double spacing_mm) {
  const Eigen::AlignedBox2d picture(Vector2d::Zero(), SizeOf(grey).At(1, 1));
  const View& view = detection.view;
  std::vector<double> lightest;
  for (int i = 0; i < Count(view); i += 1 + Count(view) / 100) {
    const Eigen::Matrix2d slope =
        spacing_mm * map.Slope(TargetPoint(detection.seen, view[i].id).head<2>());
    // A dot or its surround is light, and so is one of two squares beside a corner.
    const std::array<Vector2d, 2> places =
        detection.seen.HasDots() ? std::array{Vector2d(0, 0), Vector2d(0.4, 0.4)}
                                 : std::array{Vector2d(0.3, BlankShare(detection.seen) / 2),
                                              Vector2d(-0.3, BlankShare(detection.seen) / 2)};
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

}  // namespace

ViewQuality MeasureQuality(const cv::Mat& grey, const Detection& detection) {
  const Target& target = detection.seen;
  const std::optional<PlateMap> map = PlateMap::Fit(target, detection.view);
  if (!map) return {};
  const double spacing_mm = PointSpacingMm(target);
  const double spacing_px =
      spacing_mm * std::sqrt(std::abs(map->Slope(map->Support().center()).determinant()));

  // Steps of the golden section spread the points over rows and columns alike.
  constexpr int kEnough = 5;
  std::vector<double> blurs;
  for (int i = 0; i < 2 * kEnough && Count(blurs) < kEnough; ++i) {
    const ImagePoint& point =
        detection.view[static_cast<int>(std::fmod(0.5 + 0.618034 * i, 1) * Count(detection.view))];
    const double guess_px = blurs.empty() ? 1 + spacing_px / 100 : blurs.back();
    if (const std::optional<double> blur_px =
            BlurAt(grey, target, point.pixel, map->Slope(TargetPoint(target, point.id).head<2>()),
                   guess_px))
      blurs.push_back(*blur_px);
  }
  return {blurs.empty() ? std::numeric_limits<double>::infinity() : Median(blurs), spacing_px,
          ClippedLight(grey, detection, *map, spacing_mm)};
}

}  // namespace ghostboard
