#include "core/sim/tile_blur.h"

#include <opencv2/core.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// Along a line. The samples' bilinear shares then overlap into an even cover.
constexpr double kSamplesPerPx = 3;

using TileRow = Eigen::Array<float, kLargestTilePx, 1>;

bool IsUniform(const cv::Mat1f& image, cv::Rect area) {
  const float first = image(area.tl());
  for (int row = area.y; row < area.br().y; ++row) {
    const float* values = &image(row, area.x);
    int different = 0;  // Counted, not searched for, so that the loop is vectorised.
    for (int i = 0; i < area.width; ++i) different += values[i] != first ? 1 : 0;
    if (different > 0) return false;
  }
  return true;
}

/// `padded` is `image` with a border of `pad`, and room for whole tiles.
void BlurTile(const cv::Mat1f& padded, int pad, cv::Rect tile, const BlurKernel& kernel,
              cv::Mat1f& image) {
  const int reach = kernel.ReachPx();
  if (IsUniform(padded,
                tile + cv::Point(pad - reach, pad - reach) + cv::Size(2 * reach, 2 * reach)))
    return;
  const auto stride = static_cast<std::ptrdiff_t>(padded.step1());
  for (int row = tile.y; row < tile.br().y; ++row) {
    const float* middle = &padded(row + pad, tile.x + pad);
    TileRow sum = TileRow::Zero();
    for (const BlurKernel::Tap& tap : kernel.Taps()) {
      const std::ptrdiff_t offset = tap.y * stride + tap.x;
      sum += tap.weight * (TileRow::Map(middle + offset) + TileRow::Map(middle - offset));
    }
    if (tile.width == kLargestTilePx)
      TileRow::Map(&image(row, tile.x)) = sum;
    else
      std::copy_n(sum.data(), tile.width, &image(row, tile.x));
  }
}

}  // namespace

BlurKernel::BlurKernel(const std::vector<Vector2d>& samples) {
  for (const Vector2d& sample : samples)
    reach_px_ = std::max(reach_px_, 1 + static_cast<int>(sample.cwiseAbs().maxCoeff()));
  const int across = 2 * reach_px_ + 1;
  std::vector<double> weights(static_cast<std::size_t>(across) * across);
  for (const Vector2d& sample : samples) {
    const int left = static_cast<int>(std::floor(sample.x()));
    const int top = static_cast<int>(std::floor(sample.y()));
    for (const int y : {top, top + 1}) {
      for (const int x : {left, left + 1}) {
        // Counted row by row, opposite pixels are equally far from the middle. Keep the later one.
        weights[Count(weights) / 2 + std::abs(y * across + x)] +=
            (1 - std::abs(sample.x() - x)) * (1 - std::abs(sample.y() - y));
      }
    }
  }
  for (int i = 0; i < Count(weights); ++i) {
    if (weights[i] == 0) continue;
    taps_.push_back({.x = i % across - reach_px_,
                     .y = i / across - reach_px_,
                     .weight = static_cast<float>(weights[i] / (2 * Count(samples)))});
  }
}

BlurKernel BlurKernel::Disc(double radius_px) {
  // A sunflower's spiral covers a disc evenly. Each sample also stands a quarter turn on, so that
  // the blur is the same in every direction.
  constexpr double kGoldenAngle = 2 * kPi * (2 - std::numbers::phi);
  constexpr int kLeastSamples = 16;
  const int count = kLeastSamples + static_cast<int>(Square(kSamplesPerPx * radius_px));
  std::vector<Vector2d> samples;
  for (int i = 0; i < count; ++i) {
    const double radius = radius_px * std::sqrt((i + 0.5) / count);
    const double x = radius * std::cos(i * kGoldenAngle);
    const double y = radius * std::sin(i * kGoldenAngle);
    samples.emplace_back(x, y);
    samples.emplace_back(-y, x);
  }
  return BlurKernel(samples);
}

BlurKernel BlurKernel::Streak(const Vector2d& travel_px) {
  const int count = 1 + static_cast<int>(kSamplesPerPx * travel_px.norm() / 2);
  std::vector<Vector2d> samples(count);
  for (int i = 0; i < count; ++i) samples[i] = travel_px / 2 * (i + 0.5) / count;
  return BlurKernel(samples);
}

void BlurTiles(cv::Mat1f& image, int tile_px,
               const std::function<const BlurKernel*(cv::Point)>& kernel_at) {
  std::vector<std::pair<cv::Rect, const BlurKernel*>> tiles;
  int pad = 0;
  for (int y = 0; y < image.rows; y += tile_px) {
    for (int x = 0; x < image.cols; x += tile_px) {
      const cv::Rect tile = cv::Rect(x, y, tile_px, tile_px) & cv::Rect({}, image.size());
      const BlurKernel* kernel = kernel_at({x + tile.width / 2, y + tile.height / 2});
      if (kernel == nullptr || kernel->Taps().empty()) continue;
      tiles.emplace_back(tile, kernel);
      pad = std::max(pad, kernel->ReachPx());
    }
  }
  if (tiles.empty()) return;
  cv::Mat1f padded;
  cv::copyMakeBorder(image, padded, pad, pad, pad, pad + kLargestTilePx, cv::BORDER_REPLICATE);
  for (const auto& [tile, kernel] : tiles) BlurTile(padded, pad, tile, *kernel, image);
}

}  // namespace ghostboard
