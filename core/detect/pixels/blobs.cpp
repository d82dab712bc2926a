#include "core/detect/pixels/blobs.h"

#include <opencv2/imgproc.hpp>

#include <cmath>
#include <optional>

#include "core/base/numbers.h"
#include "core/detect/pixels/components.h"
#include "core/detect/pixels/grey_image.h"

namespace ghostboard {
namespace {

/// The grey that the peaks of a few dozen rows reach, so that some hot pixels do not decide.
double GreyOfBrightest(const cv::Mat& grey) {
  constexpr int kRows = 24;
  cv::Mat peaks;
  cv::reduce(grey, peaks, 1, cv::REDUCE_MAX);
  std::vector<double> greys;
  peaks.convertTo(greys, CV_64F);
  return std::max(Quantile(std::move(greys), std::max(1 - 1.0 * kRows / grey.rows, 0.5)), 1.0);
}

}  // namespace

Ellipse EllipseOfSpread(const Vector2d& centre, const Eigen::Matrix2d& spread) {
  // The root of a 2x2 matrix: (S + sqrt(det S) I) / sqrt(trace S + 2 sqrt(det S)).
  const double root = std::sqrt(spread.determinant());
  return {centre,
          (spread + root * Eigen::Matrix2d::Identity()) / std::sqrt(spread.trace() + 2 * root)};
}

BlobFinder::BlobFinder(const cv::Mat& grey, int least_area) : least_area_(least_area) {
  constexpr double kSmoothingPx = 0.7;
  constexpr int kWindowPx = 25;
  double gain = GainTo8Bit(grey);
  // Tiny light dots may be too few to count as the image's bright parts.
  if (least_area < kLeastBlobArea) gain = std::min(gain, 255 / GreyOfBrightest(grey));
  grey.convertTo(smooth_, CV_8U, gain);
  cv::GaussianBlur(smooth_, smooth_, {3, 3}, kSmoothingPx);
  const cv::Mat1b window(kWindowPx, kWindowPx, 1);
  cv::dilate(smooth_, brightest_, window);
  cv::erode(smooth_, darkest_, window);
}

cv::Mat1b BlobFinder::InkMask(Marks marks) const {
  // Ink lies beyond the middle of the greys near it, where those differ by more than this many
  // levels plus this part of the brightest.
  constexpr int kLeastLevels = 8;
  constexpr int kBrightestParts = 8;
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
      const auto contrast =
          static_cast<std::int16_t>(high[x] - low[x] - kLeastLevels - high[x] / kBrightestParts);
      const auto inkiness = static_cast<std::int16_t>(sign * (high[x] + low[x] - 2 * value[x]));
      out[x] = std::min(contrast, inkiness) > 0 ? 255 : 0;
    }
  }
  return mask;
}

Ellipse BlobFinder::ByGreyLevels(const Vector2d& centre, double area, Marks marks) const {
  // A pixel weighs by how far it exceeds a grey this share of the contrast short of the middle's.
  constexpr double kContrastShare = 0.7;
  constexpr double kMarginPx = 1.5;
  const double radius = std::sqrt(area / kPi);
  const cv::Point middle(static_cast<int>(std::lround(centre.x())),
                         static_cast<int>(std::lround(centre.y())));
  const int reach = static_cast<int>(radius + 2);
  const cv::Rect window =
      cv::Rect(middle.x - reach, middle.y - reach, 2 * reach + 1, 2 * reach + 1) &
      cv::Rect({}, smooth_.size());
  const double sign = marks == Marks::kDark ? -1 : 1;
  const double faintest =
      sign * smooth_(middle) - kContrastShare * (brightest_(middle) - darkest_(middle));
  Matrix3d moments = Matrix3d::Zero();
  for (int row = window.y; row < window.br().y; ++row) {
    for (int column = window.x; column < window.br().x; ++column) {
      const Vector3d at = (Vector2d(column, row) - centre).homogeneous();
      if (at.head<2>().norm() < radius + kMarginPx)
        moments += std::max(sign * smooth_(row, column) - faintest, 1e-3) * at * at.transpose();
    }
  }
  moments /= moments(2, 2);
  const Vector2d shift = moments.col(2).head<2>();
  const Eigen::Matrix2d spread =
      moments.topLeftCorner<2, 2>() - shift * shift.transpose() + Eigen::Matrix2d::Identity() / 12;
  return EllipseOfSpread(centre + shift, spread * Square(radius) / std::sqrt(spread.determinant()));
}

std::vector<Ellipse> BlobFinder::Find(Marks marks) const {
  // The outline of fewer pixels tells more of the pixels than of the blob.
  constexpr int kShapelyArea = 24;
  constexpr double kTinyAllowance = 1.5;  // In pixels of area.
  constexpr double kLeastEllipseShare = 0.94;
  constexpr double kMostElongation = 4.5;  // a / b + b / a, of the half axes.
  constexpr double kLeastInkShare = 0.3;
  std::vector<Ellipse> blobs;
  for (const Component& component : FindComponents(InkMask(marks), least_area_)) {
    const Eigen::Matrix2d spread = 4 * component.covariance;
    const bool tiny = component.area < kShapelyArea && least_area_ < kLeastBlobArea;
    // Of all shapes with one spread, the ellipse has the most area.
    const double root = std::sqrt(spread.determinant());
    if (component.area + (tiny ? kTinyAllowance : 0) <= kLeastEllipseShare * kPi * root ||
        spread.trace() >= kMostElongation * root ||
        component.mask_area <= kLeastInkShare * component.area)
      continue;
    blobs.push_back(tiny ? ByGreyLevels(component.centroid, component.area, marks)
                         : EllipseOfSpread(component.centroid, spread));
  }
  return blobs;
}

double GreyOnRing(const cv::Mat& grey, const Ellipse& dot, double radius) {
  constexpr int kSamples = 12;
  std::vector<double> greys;
  for (int i = 0; i < kSamples; ++i) {
    const double angle = 2 * kPi * i / kSamples;
    const Vector2d at =
        (dot.centre + dot.axes * Vector2d(std::cos(angle), std::sin(angle)) * radius)
            .cwiseMax(0)
            .cwiseMin(SizeOf(grey).At(1, 1));
    greys.push_back(
        GreyAt(grey, static_cast<int>(std::lround(at.x())), static_cast<int>(std::lround(at.y()))));
  }
  return Median(std::move(greys));
}

double Hollowness(const cv::Mat& grey, const Ellipse& dot) {
  constexpr double kSurroundRadii = 1.3;
  constexpr double kHoleRadii = 0.06;
  const double body = GreyOnRing(grey, dot, kDotBodyRadii);
  const double contrast = GreyOnRing(grey, dot, kSurroundRadii) - body;
  return contrast == 0 ? 0 : (GreyOnRing(grey, dot, kHoleRadii) - body) / contrast;
}

}  // namespace ghostboard
