#include "core/verify/epipolar_check.h"

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {
namespace {

/// The RMS of a polynomial over the left image that is fitted to the n errors. Its p terms take up
/// p s^2 of noise with the variance s^2, so this is sqrt((|fit|^2 - p s^2) / n).
double SmoothRms(const EpipolarCheck& check) {
  const int count = Count(check.matches);
  constexpr int kFewestForLinear = 12;
  constexpr int kFewestForQuadratic = 40;
  constexpr int kFewestForCubic = 200;
  const int degree = count >= kFewestForCubic       ? 3
                     : count >= kFewestForQuadratic ? 2
                     : count >= kFewestForLinear    ? 1
                                                    : 0;
  const int terms = (degree + 1) * (degree + 2) / 2;
  Eigen::AlignedBox2d box;
  for (const PixelPair& match : check.matches) box.extend(match[kLeft]);
  Eigen::MatrixXd basis(count, terms);
  for (int row = 0; row < count; ++row) {
    const Vector2d at = (check.matches[row][kLeft] - box.center()) / (box.diagonal().norm() + 1);
    int column = 0;
    for (int x = 0; x <= degree; ++x) {
      for (int y = 0; x + y <= degree; ++y)
        basis(row, column++) = std::pow(at.x(), x) * std::pow(at.y(), y);
    }
  }
  const Eigen::VectorXd errors = Eigen::VectorXd::Map(check.errors_px.data(), count);
  const Eigen::VectorXd smooth = basis * SolveLeastSquares(basis, errors);
  const double noise = (errors - smooth).squaredNorm() / std::max(count - terms, 1);
  return std::sqrt(std::max(smooth.squaredNorm() - terms * noise, 0.0) / count);
}

}  // namespace

EpipolarCheck CheckEpipolar(const Rig& rig, std::span<const PixelPair> matches) {
  EpipolarCheck check;
  for (const PixelPair& match : matches) {
    const std::optional<double> error_px = EpipolarDistancePx(rig, match);
    if (!error_px || !std::isfinite(*error_px)) continue;
    check.matches.push_back(match);
    check.errors_px.push_back(*error_px);
  }
  if (check.matches.empty()) return check;
  const Eigen::ArrayXd errors = Eigen::ArrayXd::Map(check.errors_px.data(), Count(check.errors_px));
  check.rms_px = std::sqrt(errors.square().mean());
  check.mean_px = errors.abs().mean();
  check.offset_px = errors.mean();
  check.scatter_px = std::sqrt((errors - check.offset_px).square().mean());
  check.systematic_px = SmoothRms(check);
  return check;
}

EpipolarMap MapEpipolar(const EpipolarCheck& check, ImageSize image, int cells_on_longer_side) {
  EpipolarMap map;
  map.cell_px = static_cast<double>(image.Longest()) / cells_on_longer_side;
  const auto cell = [&](double position) { return static_cast<int>(position / map.cell_px); };
  map.cells = {cell(image.width - 1) + 1, cell(image.height - 1) + 1};
  map.errors_px.resize(static_cast<std::size_t>(map.cells.width) * map.cells.height);
  std::vector<int> counts(map.errors_px.size());
  for (int i = 0; i < Count(check.matches); ++i) {
    const Vector2d pixel = check.matches[i][kLeft].cwiseMax(0).cwiseMin(image.At(1, 1));
    const int place = cell(pixel.y()) * map.cells.width + cell(pixel.x());
    const double mean = map.errors_px[place].value_or(0);
    map.errors_px[place] = mean + (check.errors_px[i] - mean) / ++counts[place];
  }
  return map;
}

}  // namespace ghostboard
