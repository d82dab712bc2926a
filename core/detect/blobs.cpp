#include "core/detect/blobs.h"

#include <opencv2/imgproc.hpp>

#include <cmath>
#include <optional>

#include "core/base/numbers.h"
#include "core/detect/grey_image.h"

namespace ghostboard {
namespace {

cv::Mat1b InkMask(const cv::Mat& grey, Marks marks) {
  cv::Mat1b smooth;
  grey.convertTo(smooth, CV_8U, GainTo8Bit(grey));
  cv::GaussianBlur(smooth, smooth, {3, 3}, 0.7);
  const cv::Mat1b window(25, 25, 1);
  cv::Mat1b brightest;
  cv::Mat1b darkest;
  cv::dilate(smooth, brightest, window);
  cv::erode(smooth, darkest, window);

  cv::Mat1b mask(smooth.size());
  const int sign = marks == Marks::kDark ? 1 : -1;
  const int width = smooth.cols;
  for (int row = 0; row < smooth.rows; ++row) {
    const std::uint8_t* value = smooth[row];
    const std::uint8_t* high = brightest[row];
    const std::uint8_t* low = darkest[row];
    std::uint8_t* out = mask[row];
    for (int x = 0; x < width; ++x) {
      const bool has_contrast = high[x] - low[x] > 8 + high[x] / 8;
      out[x] = has_contrast && sign * (high[x] + low[x] - 2 * value[x]) > 0 ? 255 : 0;
    }
  }
  return mask;
}

std::optional<Ellipse> AsEllipse(const std::vector<cv::Point>& contour) {
  constexpr double kLeastArea = 5;
  const cv::Moments moments = cv::moments(contour);
  if (moments.m00 < kLeastArea) return std::nullopt;
  Eigen::Matrix2d spread;
  spread << moments.mu20, moments.mu11, moments.mu11, moments.mu02;
  spread *= 4 / moments.m00;
  // Of all shapes with one spread, the ellipse has the most area.
  const double root = std::sqrt(spread.determinant());
  if (!(moments.m00 > 0.95 * kPi * root && spread.trace() < 4.5 * root)) return std::nullopt;
  const Eigen::Matrix2d axes =
      (spread + root * Eigen::Matrix2d::Identity()) / std::sqrt(spread.trace() + 2 * root);
  // The contour runs through the centres of the blob's outermost pixels.
  return Ellipse{{moments.m10 / moments.m00, moments.m01 / moments.m00},
                 axes + 0.45 * Eigen::Matrix2d::Identity()};
}

}  // namespace

std::vector<Ellipse> FindBlobs(const cv::Mat& grey, Marks marks) {
  std::vector<std::vector<cv::Point>> contours;
  cv::findContours(InkMask(grey, marks), contours, cv::RETR_LIST, cv::CHAIN_APPROX_SIMPLE);
  const cv::Rect interior(1, 1, grey.cols - 2, grey.rows - 2);
  std::vector<Ellipse> blobs;
  for (const std::vector<cv::Point>& contour : contours) {
    const cv::Rect box = cv::boundingRect(contour);
    // The rim of a hole runs the other way round.
    if ((box & interior) != box || cv::contourArea(contour, true) > 0) continue;
    if (const std::optional<Ellipse> blob = AsEllipse(contour)) blobs.push_back(*blob);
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
