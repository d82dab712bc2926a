#include "core/detect/fit/stencil.h"

#include <cmath>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

using Samples = Stencil::Samples;

struct SampleGrid {
  Samples x;
  Samples y;
  Samples window;  ///< It sums to 1, and fades before the outer squares that real boards cut short.
};

const SampleGrid& Grid() {
  static const SampleGrid kGrid = [] {
    constexpr int kSide = Stencil::kSide;
    SampleGrid grid;
    for (int row = 0; row < kSide; ++row) {
      for (int column = 0; column < kSide; ++column) {
        grid.x[row * kSide + column] = static_cast<float>(column - (kSide - 1) / 2.0);
        grid.y[row * kSide + column] = static_cast<float>(row - (kSide - 1) / 2.0);
      }
    }
    constexpr auto kPerSample = static_cast<float>(kPi / kSide);
    grid.window = (grid.x * kPerSample).cos() * (grid.y * kPerSample).cos();
    grid.window /= grid.window.sum();
    return grid;
  }();
  return kGrid;
}

float Inner(const Samples& a, const Samples& b) { return (Grid().window * a * b).sum(); }

Samples Centred(const Samples& samples) { return samples - (Grid().window * samples).sum(); }

int LevelFor(const Pyramid& image, double size_px) {
  constexpr double kLeastPixelsPerSample = 0.75;
  return std::clamp(std::ilogb(std::max(size_px / kLeastPixelsPerSample, 1.0)), 0,
                    image.LevelWithin(1));
}

/// Positions are in pixels of the full-size image.
template <int kCount>
Eigen::Array<float, kCount, 1> ReadLevel(Pyramid& image, int level,
                                         const Eigen::Array<float, kCount, 1>& x,
                                         const Eigen::Array<float, kCount, 1>& y) {
  const cv::Mat& grey = image.Level(level);
  const float scale = 1 / static_cast<float>(1 << level);
  const float offset = (scale - 1) / 2;
  return grey.depth() == CV_8U
             ? Interpolate<std::uint8_t, kCount>(grey, scale * x + offset, scale * y + offset)
             : Interpolate<std::uint16_t, kCount>(grey, scale * x + offset, scale * y + offset);
}

}  // namespace

Stencil::Stencil(const Pattern& pattern, const Vector2d& point_mm, double width_mm)
    : sample_mm_(width_mm / kSide) {
  // Edges are drawn soft, which widens the reach of a step.
  Eigen::Array<float, kSide + 2, kSide + 2> drawn;
  for (int row = 0; row < drawn.cols(); ++row) {
    for (int column = 0; column < drawn.rows(); ++column) {
      const Vector2d offset = Vector2d(column, row).array() - (kSide + 1) / 2.0;
      drawn(column, row) = static_cast<float>(
          std::tanh(pattern.InkDistance(point_mm + sample_mm_ * offset) / sample_mm_));
    }
  }
  const auto from = [&](int column, int row) -> Samples {
    return drawn.block<kSide, kSide>(column, row).reshaped();
  };
  Samples print = Centred(from(1, 1));
  const float length = std::sqrt(Inner(print, print)) + 1e-9F;
  print /= length;
  std::array<Samples, 2> slopes = {from(2, 1) - from(0, 1), from(1, 2) - from(1, 0)};
  // Brightness and contrast are taken out of the slopes, so that they do not move the match.
  for (Samples& slope : slopes) {
    slope = Centred(slope / (2 * length));
    slope -= Inner(slope, print) * print;
  }
  // With S the slopes and W the window, samples g are shifted by -(S^T W S)^-1 S^T W g.
  Eigen::Matrix2f normal;
  normal << Inner(slopes[0], slopes[0]), Inner(slopes[0], slopes[1]), Inner(slopes[0], slopes[1]),
      Inner(slopes[1], slopes[1]);
  const Eigen::Matrix2f inverse = (normal + 1e-6F * Eigen::Matrix2f::Identity()).inverse();
  print_ = Grid().window * print;
  for (const int axis : {0, 1})
    shifts_[axis] = -Grid().window * (inverse(axis, 0) * slopes[0] + inverse(axis, 1) * slopes[1]);
}

Samples Stencil::Read(Pyramid& image, const Placing& placing) const {
  const Eigen::Matrix2f step = (sample_mm_ * placing.slope).cast<float>();
  const Eigen::Vector2f centre = placing.pixel.cast<float>();
  const SampleGrid& grid = Grid();
  const Samples samples = Centred(
      ReadLevel<kSide * kSide>(image, LevelFor(image, std::sqrt(std::abs(step.determinant()))),
                               centre.x() + step(0, 0) * grid.x + step(0, 1) * grid.y,
                               centre.y() + step(1, 0) * grid.x + step(1, 1) * grid.y));
  // One grey level more, so that a blank patch matches nothing.
  return samples * (1 / std::sqrt(Inner(samples, samples) + 1));
}

double Stencil::Correlation(Pyramid& image, const Placing& placing) const {
  return (print_ * Read(image, placing)).sum();
}

StencilMatch Stencil::Match(Pyramid& image, Placing placing, double sign, int most_steps) const {
  constexpr double kLongestStep = 2;  // Both in samples.
  constexpr double kSettled = 0.05;
  double correlation = 0;
  for (int count = 0; count < most_steps; ++count) {
    const Samples samples = Read(image, placing);
    correlation = (print_ * samples).sum();
    Vector2d step = sign * Vector2d((shifts_[0] * samples).sum(), (shifts_[1] * samples).sum());
    step /= std::max(1.0, step.norm() / kLongestStep);
    placing.pixel += sample_mm_ * placing.slope * step;
    if (step.norm() < kSettled) break;
  }
  return {placing.pixel, correlation};
}

float GreyAround(Pyramid& image, const Vector2d& pixel, double size_px) {
  using One = Eigen::Array<float, 1, 1>;
  return ReadLevel<1>(image, LevelFor(image, size_px), One(static_cast<float>(pixel.x())),
                      One(static_cast<float>(pixel.y())))[0];
}

}  // namespace ghostboard
