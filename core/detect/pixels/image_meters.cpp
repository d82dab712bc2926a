#include "core/detect/pixels/image_meters.h"

#include <opencv2/imgproc.hpp>

#include <algorithm>
#include <cmath>

#include "core/detect/pixels/grey_image.h"

namespace ghostboard {

double ClippedShare(const cv::Mat& grey) {
  constexpr int kMostSamplesAcross = 300;
  const int stride = Stride(std::max(grey.cols, grey.rows), kMostSamplesAcross);
  std::vector<double> samples;
  for (int row = 0; row < grey.rows; row += stride) {
    for (int column = 0; column < grey.cols; column += stride)
      samples.push_back(GreyAt(grey, column, row));
  }
  return ShareAtFullScale(samples, grey.depth());
}

double Sharpness(const cv::Mat& grey) {
  // The blur keeps the sensor's noise from passing for detail.
  constexpr double kSmoothingPx = 0.8;
  // An image is too plain below the sum of these shares of the full scale and of its mean.
  constexpr double kPlainOfFullScale = 0.01;
  constexpr double kPlainOfMean = 0.03;
  cv::Mat1f smooth;
  grey.convertTo(smooth, CV_32F);
  cv::GaussianBlur(smooth, smooth, {}, kSmoothingPx);
  cv::Scalar mean;
  cv::Scalar contrast;
  cv::meanStdDev(smooth, mean, contrast);
  if (contrast[0] < kPlainOfFullScale * FullScale(grey.depth(), mean[0]) + kPlainOfMean * mean[0])
    return 0;
  double squared = 0;
  for (const int across : {0, 1}) {
    cv::Mat1f slope;
    cv::Sobel(smooth, slope, CV_32F, across, 1 - across, 3, 1.0 / 8);
    squared += slope.dot(slope) / static_cast<double>(slope.total());
  }
  return std::sqrt(squared) / contrast[0];
}

}  // namespace ghostboard
