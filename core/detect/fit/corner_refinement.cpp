#include "core/detect/fit/corner_refinement.h"

#include <cmath>

#include "core/base/numbers.h"
#include "core/detect/fit/corner_fit.h"
#include "core/detect/fit/patch_fit.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {
namespace {

constexpr std::array<Cell, 2> kAxes = {{{1, 0}, {0, 1}}};

/// Half a square each way, so that neighbours share no pixels and their errors are independent.
/// At the rim it is less.
std::optional<std::array<Vector2d, 2>> CleanArms(const Lattice& lattice, Cell cell) {
  std::array<Vector2d, 2> arms;
  for (const int axis : {0, 1}) {
    const std::optional<Vector2d> step = LocalStep(lattice, cell, kAxes[axis]);
    if (!step) return std::nullopt;
    const bool inner = lattice.contains(cell + kAxes[axis]) && lattice.contains(cell - kAxes[axis]);
    arms[axis] = *step * (inner ? 0.5 : kRimArmShare);
  }
  return arms;
}

/// Lens distortion bends an edge, and a straight line fitted over +-w of the parabola c s^2 lies
/// c w^2 / 3 off its apex. This gives that offset, with c from the corners along the same edge.
Vector2d BendOffset(const Lattice& lattice, Cell cell, Cell axis, double arm_px) {
  const std::optional<Vector2d> step = LocalStep(lattice, cell, axis);
  if (!step) return Vector2d::Zero();
  const Vector2d across = step->unitOrthogonal();
  std::vector<Vector2d> profile;  // Along the edge in squares, across it in pixels.
  constexpr int kCornersEachWay = 3;
  for (int i = -kCornersEachWay; i <= kCornersEachWay; ++i) {
    const auto corner = lattice.find(cell + Cell{i * axis.column, i * axis.row});
    if (corner == lattice.end()) continue;
    const Vector2d offset = corner->second - lattice.at(cell);
    profile.emplace_back(offset.dot(*step) / step->squaredNorm(), offset.dot(across));
  }
  if (profile.size() < 3) return Vector2d::Zero();
  Eigen::MatrixXd powers(Count(profile), 3);
  Eigen::VectorXd heights(Count(profile));
  for (int i = 0; i < Count(profile); ++i) {
    powers.row(i) << 1, profile[i].x(), Square(profile[i].x());
    heights[i] = profile[i].y();
  }
  return SolveLeastSquares(powers, heights)[2] * Square(arm_px / step->norm()) / 3 * across;
}

}  // namespace

Lattice WithGapsPredicted(const Lattice& rough) {
  const Cell extent = Extent(rough);
  Lattice filled = rough;
  for (int row = 0; row < extent.row; ++row) {
    for (int column = 0; column < extent.column; ++column) {
      if (rough.contains({column, row})) continue;
      if (const std::optional<Vector2d> pixel = PredictCell(rough, {column, row}))
        filled[{column, row}] = *pixel;
    }
  }
  return filled;
}

RefinedLattice RefineCorners(const cv::Mat& grey, const Lattice& guesses, double blank_share) {
  std::map<Cell, CornerGuess> starts;
  for (const auto& [cell, pixel] : guesses) {
    const std::optional<std::array<Vector2d, 2>> arms = CleanArms(guesses, cell);
    if (!arms) continue;
    const double square_px = 2 * std::min((*arms)[0].norm(), (*arms)[1].norm());
    starts[cell] = {.pixel = pixel,
                    .arms = *arms,
                    .blur_px = StartingBlurPx(square_px),
                    .blank_px = blank_share * square_px};
  }
  const auto [fits, blur_px] =
      FitAll(starts, [&](CornerGuess guess, std::optional<double> usual_blur_px) {
        guess.blur_px = usual_blur_px.value_or(guess.blur_px);
        return FitCorner(grey, guess);
      });
  Lattice straight;
  for (const auto& [cell, fit] : fits) {
    // A blur as wide as the blank strip runs a marker into the corner, and its bits pull the fit.
    constexpr double kMostBlurInStrips = 0.65;
    const double square_px = std::min(LocalStep(guesses, cell, kAxes[0])->norm(),
                                      LocalStep(guesses, cell, kAxes[1])->norm());
    if (fit.blur_px < kMostBlurInStrips * blank_share * square_px) straight[cell] = fit.pixel;
  }
  // Where that holds for nearly all, the print has no better ones to offer.
  if (4 * straight.size() < fits.size()) {
    for (const auto& [cell, fit] : fits) straight[cell] = fit.pixel;
  }
  RefinedLattice refined{.lattice = straight, .blur_px = blur_px};
  for (auto& [cell, pixel] : refined.lattice) {
    for (const int axis : {0, 1})
      pixel -= BendOffset(straight, cell, kAxes[axis], fits.at(cell).arm_px[axis]);
  }
  return refined;
}

}  // namespace ghostboard
