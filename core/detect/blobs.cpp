#include "core/detect/blobs.h"

#include <opencv2/imgproc.hpp>

#include <cmath>
#include <optional>

#include "core/base/numbers.h"
#include "core/detect/grey_image.h"
#include "core/detect/regions.h"

namespace ghostboard {

Ellipse EllipseOfSpread(const Vector2d& centre, const Eigen::Matrix2d& spread) {
  const double root = std::sqrt(spread.determinant());
  return {centre,
          (spread + root * Eigen::Matrix2d::Identity()) / std::sqrt(spread.trace() + 2 * root)};
}

BlobFinder::BlobFinder(const cv::Mat& grey) {
  grey.convertTo(smooth_, CV_8U, GainTo8Bit(grey));
  cv::GaussianBlur(smooth_, smooth_, {3, 3}, 0.7);
  const cv::Mat1b window(25, 25, 1);
  cv::dilate(smooth_, brightest_, window);
  cv::erode(smooth_, darkest_, window);
}

cv::Mat1b BlobFinder::InkMask(Marks marks) const {
  cv::Mat1b mask(smooth_.size());
  const std::int16_t sign = marks == Marks::kDark ? 1 : -1;
  const int width = smooth_.cols;
  for (int row = 0; row < smooth_.rows; ++row) {
    const std::uint8_t* value = smooth_[row];
    const std::uint8_t* high = brightest_[row];
    const std::uint8_t* low = darkest_[row];
    std::uint8_t* out = mask[row];
    // In 16 bits and with no branch, so that the compiler vectorises it.
    for (int x = 0; x < width; ++x) {
      const auto contrast = static_cast<std::int16_t>(high[x] - low[x] - 8 - high[x] / 8);
      const auto inkiness = static_cast<std::int16_t>(sign * (high[x] + low[x] - 2 * value[x]));
      out[x] = std::min(contrast, inkiness) > 0 ? 255 : 0;
    }
  }
  return mask;
}

std::vector<Ellipse> BlobFinder::Find(Marks marks) const {
  constexpr int kLeastArea = 9;
  std::vector<Ellipse> blobs;
  for (const Region& region : FindRegions(InkMask(marks), kLeastArea)) {
    const Eigen::Matrix2d spread = 4 * region.covariance;
    // Of all shapes with one spread, the ellipse has the most area.
    const double root = std::sqrt(spread.determinant());
    if (region.area > 0.94 * kPi * root && spread.trace() < 4.5 * root &&
        region.mask_area > 0.3 * region.area)
      blobs.push_back(EllipseOfSpread(region.centroid, spread));
  }
  return blobs;
}

double Hollowness(const cv::Mat& grey, const Ellipse& dot) {
  const auto ring = [&](double radius) {
    constexpr int kSamples = 12;
    std::vector<double> greys;
    for (int i = 0; i < kSamples; ++i) {
      const double angle = 2 * kPi * i / kSamples;
      const Vector2d at =
          (dot.centre + dot.axes * Vector2d(std::cos(angle), std::sin(angle)) * radius)
              .cwiseMax(0)
              .cwiseMin(SizeOf(grey).At(1, 1));
      greys.push_back(GreyAt(grey, static_cast<int>(std::lround(at.x())),
                             static_cast<int>(std::lround(at.y()))));
    }
    return Median(std::move(greys));
  };
  const double body = ring(0.62);
  const double contrast = ring(1.3) - body;
  return contrast == 0 ? 0 : (ring(0.06) - body) / contrast;
}

}  // namespace ghostboard
