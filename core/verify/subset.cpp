#include "core/verify/subset.h"

#include <Eigen/LU>

#include "core/base/numbers.h"

namespace ghostboard {

namespace {

/// A large subset is for large speckles, which fewer samples describe.
constexpr int kMostStepsToEdge = 24;

}  // namespace

Subset::Subset(const SplineImage& image, const Eigen::Vector2i& centre, int radius)
    : stride_(Stride(radius, kMostStepsToEdge)), steps_(radius / stride_) {
  const int side = 2 * steps_ + 1;
  basis_.resize(Eigen::Index{side} * side, kTerms);
  Eigen::Index row = 0;
  for (int down = -steps_; down <= steps_; ++down) {
    for (int across = -steps_; across <= steps_; ++across) {
      const Eigen::Vector2i pixel = centre + stride_ * Eigen::Vector2i(across, down);
      const Eigen::Vector2f slope = image.Gradient(pixel.x(), pixel.y());
      const float x = static_cast<float>(across) / static_cast<float>(steps_);
      const float y = static_cast<float>(down) / static_cast<float>(steps_);
      basis_.row(row++) << slope.x(), slope.y(), slope.x() * x, slope.y() * x, slope.x() * y,
          slope.y() * y, image.At(pixel.cast<double>()), 1, x, y;
    }
  }
  basis_.col(kGain).array() -= basis_.col(kGain).mean();
  inverse_ = basis_.transpose().lazyProduct(basis_).cast<double>().eval().inverse();
}

std::optional<SubsetMatch> Subset::FindIn(const SplineImage& image, Warp start) const {
  constexpr double kLeastCorrelation = 0.8;
  constexpr double kSettledPx = 0.005;
  constexpr double kMostSigmaPx = 0.2;
  constexpr int kMostIterations = 20;
  // Beyond these the warp has collapsed or run away.
  constexpr double kLeastDeterminant = 0.01;
  constexpr double kLargestNorm = 15;
  const double radius = steps_ * stride_;
  Warp& warp = start;
  Eigen::VectorXf greys(basis_.rows());
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    for (const Vector2d& corner :
         {Vector2d(1, 1), Vector2d(1, -1), Vector2d(-1, 1), Vector2d(-1, -1)}) {
      if (!image.Contains(warp.Beside((radius + 0.5) * corner).centre)) return std::nullopt;
    }
    const Eigen::Matrix2d step = stride_ * warp.shape;
    Eigen::Index row = 0;
    for (int down = -steps_; down <= steps_; ++down) {
      for (int across = -steps_; across <= steps_; ++across)
        greys[row++] = image.At(warp.centre + step * Vector2d(across, down));
    }
    greys.array() -= greys.mean();

    const Eigen::Vector<double, kTerms> fit =
        inverse_ * basis_.transpose().lazyProduct(greys).cast<double>();
    const double gain = fit[kGain];
    if (!(gain > 0)) return std::nullopt;
    const Vector6d change = fit.head<6>() / gain;
    warp.shape *=
        (Eigen::Matrix2d::Identity() + change.tail<4>().reshaped(2, 2) / radius).inverse();
    warp.centre -= warp.shape * change.head<2>();
    if (!(warp.shape.determinant() > kLeastDeterminant && warp.shape.norm() < kLargestNorm))
      return std::nullopt;
    if (change.norm() > kSettledPx) continue;

    // The partial correlation of the two images' greys, with the other terms fitted.
    const double misfit = (greys - basis_.lazyProduct(fit.cast<float>())).squaredNorm();
    const double explained = Square(gain) / inverse_(kGain, kGain);
    const SubsetMatch match{
        .warp = warp,
        .correlation = std::sqrt(explained / (explained + misfit)),
        .sigma_px = std::sqrt(misfit / Count(greys) * (inverse_(0, 0) + inverse_(1, 1))) / gain};
    return match.correlation > kLeastCorrelation && match.sigma_px < kMostSigmaPx
               ? std::optional(match)
               : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace ghostboard
