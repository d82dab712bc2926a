#include "core/detect/pixels/grey_image.h"

#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// Half the size, each pixel the mean of four. An odd last row or column is left out.
cv::Mat Halved(const cv::Mat& image) {
  const cv::Size half(image.cols / 2, image.rows / 2);
  cv::Mat smaller;
  cv::resize(image(cv::Rect({}, half * 2)), smaller, half, 0, 0, cv::INTER_AREA);
  return smaller;
}

/// Whether the four pixels of a block differ throughout the image.
bool ShowsMosaic(const cv::Mat& grey) {
  constexpr double kUneven = 1.08;
  constexpr int kMostBlocksAcross = 80;
  // Blocks on a slanted grid keep step with no drawing.
  const int stride = 2 * (1 + std::max(grey.cols, grey.rows) / (2 * kMostBlocksAcross));
  Eigen::Array4d sums = Eigen::Array4d::Ones();
  for (int row = 0, line = 0; row + 1 < grey.rows; row += stride, ++line) {
    for (int column = 2 * line % stride; column + 1 < grey.cols; column += stride) {
      for (int i = 0; i < 4; ++i) sums[i] += GreyAt(grey, column + i % 2, row + i / 2);
    }
  }
  return sums.maxCoeff() > kUneven * sums.minCoeff();
}

/// A flat-field division by nearly nothing leaves a few pixels that would take up the whole scale.
cv::Mat WithoutWildPixels(const cv::Mat1f& grey) {
  constexpr double kWildShare = 0.001;
  constexpr double kSpans = 16;
  std::vector<double> samples;
  for (int row = 0; row < grey.rows; row += 3) {
    for (int column = 0; column < grey.cols; column += 3) samples.push_back(grey(row, column));
  }
  const double low = Quantile(samples, kWildShare);
  const double high = Quantile(std::move(samples), 1 - kWildShare);
  if (low == high) return grey;
  const cv::Mat capped = cv::min(grey, high + kSpans * (high - low));
  return cv::max(capped, low - kSpans * (high - low));
}

}  // namespace

cv::Mat OneChannel(const cv::Mat& image) {
  cv::Mat grey = image;
  if (grey.depth() != CV_8U && grey.depth() != CV_16U) {
    // Flat-field correction leaves infinities and NaNs at dead pixels.
    cv::Mat1f values;
    image.reshape(1).convertTo(values, CV_32F);
    for (float& value : values) value = std::isfinite(value) ? value : 0;
    grey = cv::Mat(values).reshape(image.channels());
  }
  if (grey.channels() == 1) return grey;
  cv::Mat single;
  if (grey.channels() == 2) {
    cv::extractChannel(grey, single, 0);
  } else {
    cv::cvtColor(grey, single, grey.channels() == 3 ? cv::COLOR_BGR2GRAY : cv::COLOR_BGRA2GRAY);
  }
  return single;
}

cv::Mat ToGrey(const cv::Mat& image) {
  cv::Mat grey = OneChannel(image);
  if (grey.depth() == CV_32F)
    cv::normalize(WithoutWildPixels(grey), grey, 0, 65535, cv::NORM_MINMAX, CV_16U);
  return grey;
}

cv::Mat GreyForDetection(const cv::Mat& image) {
  cv::Mat grey = ToGrey(image);
  if (image.channels() > 1 || !ShowsMosaic(grey)) return grey;
  // Round any pixel, this gives each colour of the mosaic the same weight, and it shifts nothing.
  const cv::Matx31f tent(0.25F, 0.5F, 0.25F);
  cv::Mat even;
  cv::sepFilter2D(grey, even, CV_32F, tent, tent, {-1, -1}, 0,
                  cv::BORDER_REFLECT_101 | cv::BORDER_ISOLATED);
  even.convertTo(even, CV_16U, grey.depth() == CV_8U ? 16 : 1);
  return even;
}

double GainTo8Bit(const cv::Mat& image) {
  constexpr int kSamplesAcross = 128;
  const cv::Mat values = image.reshape(1);
  const int stride = std::max(1, std::max(image.cols, image.rows) / kSamplesAcross);
  std::vector<double> samples;
  for (int row = 0; row < values.rows; row += stride) {
    for (int column = 0; column < values.cols; column += stride) {
      samples.push_back(GreyAt(values, column, row));
    }
  }
  // A quantile ignores hot pixels and glints; the floor keeps a black frame from becoming noise.
  constexpr double kBrightQuantile = 0.998;
  constexpr double kLeastBright = 24;
  return 255 / std::max(Quantile(std::move(samples), kBrightQuantile), kLeastBright);
}

double FullScale(int depth, double brightest) {
  if (depth == CV_8U) return 255;
  int levels = 1 << 10;
  while (levels <= brightest) levels *= 4;
  return levels - 1;
}

double ShareAtFullScale(const std::vector<double>& greys, int depth) {
  const double top = std::ranges::max(greys);
  if (top < kNearlyFullScale * FullScale(depth, top)) return 0;
  return static_cast<double>(std::ranges::count(greys, top)) / Count(greys);
}

const cv::Mat& Pyramid::Level(int level) {
  while (Count(levels_) <= level) levels_.push_back(Halved(levels_.back()));
  return levels_[level];
}

int Pyramid::LevelWithin(int longest_px) const {
  const cv::Mat& full = levels_[0];
  int level = 0;
  while ((std::max(full.cols, full.rows) >> level) > longest_px &&
         (std::min(full.cols, full.rows) >> level) >= 2 * kSmallestImagePx) {
    ++level;
  }
  return level;
}

std::vector<int> SearchLevels(const Pyramid& pyramid, Effort effort) {
  constexpr int kCoarsestPx = 200;
  constexpr int kFinestLivePx = 1600;
  constexpr int kFinestPrecisePx = 8000;
  const int first = pyramid.LevelWithin(kLikeliestLevelPx);
  const int finest =
      pyramid.LevelWithin(effort == Effort::kLive ? kFinestLivePx : kFinestPrecisePx);
  std::vector<int> levels = {first};
  // Large, blurred marks show best at a small size, and small marks at a large one.
  for (int level = first + 1; level <= pyramid.LevelWithin(kCoarsestPx); ++level)
    levels.push_back(level);
  for (int level = first - 1; level >= finest; --level) levels.push_back(level);
  return levels;
}

}  // namespace ghostboard
