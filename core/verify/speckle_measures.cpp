#include "core/verify/speckle_measures.h"

#include <opencv2/core.hpp>

#include "core/base/numbers.h"
#include "core/detect/pixels/grey_image.h"

namespace ghostboard {

SpeckleMeasures MeasureSpeckle(const cv::Mat& grey, std::span<const Vector2d> centres, int radius) {
  cv::Mat1b specimen(grey.size(), 0);
  const cv::Rect inner(1, 1, grey.cols - 2, grey.rows - 2);
  for (const Vector2d& centre : centres) {
    const cv::Rect square(cvRound(centre.x()) - radius, cvRound(centre.y()) - radius,
                          2 * radius + 1, 2 * radius + 1);
    specimen(square & inner) = 1;
  }
  double brightest = 0;
  cv::minMaxIdx(grey, nullptr, &brightest);
  const double full_scale = FullScale(grey.depth(), brightest);
  const double scale = 255 / full_scale;
  // A sensor with fewer bits in the high ones of 16 clips just short of the full scale.
  const double clipped =
      grey.depth() == CV_8U ? 255 : std::max(brightest, kNearlyFullScale * full_scale);

  SpeckleMeasures measures;
  const double share = 1.0 / std::max(cv::countNonZero(specimen), 1);
  for (int row = 1; row < grey.rows - 1; ++row) {
    for (int column = 1; column < grey.cols - 1; ++column) {
      if (specimen(row, column) == 0) continue;
      const double value = GreyAt(grey, column, row);
      const Vector2d slope(GreyAt(grey, column + 1, row) - GreyAt(grey, column - 1, row),
                           GreyAt(grey, column, row + 1) - GreyAt(grey, column, row - 1));
      measures.histogram[cvRound(scale * value)] += share;
      measures.mean_intensity += share * scale * value;
      measures.mean_gradient += share * scale * slope.norm() / 2;
      if (value >= clipped) measures.saturated += share;
    }
  }
  return measures;
}

std::vector<double> CoarseHistogram(const SpeckleMeasures& measures, int bins) {
  std::vector<double> coarse(bins);
  for (int level = 0; level < Count(measures.histogram); ++level)
    coarse[level * bins / Count(measures.histogram)] += measures.histogram[level];
  const double fullest = std::max(std::ranges::max(coarse), 1e-12);
  for (double& share : coarse) share /= fullest;
  return coarse;
}

}  // namespace ghostboard
