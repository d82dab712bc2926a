#include "core/geometry/image_shift.h"

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {
namespace {

Vector6d ShiftBasis(const Vector2d& pixel) {
  const double x = pixel.x() / 1000;
  const double y = pixel.y() / 1000;
  return (Vector6d() << 1, x, y, x * x, x * y, y * y).finished();
}

}  // namespace

ImageShift ImageShift::Fit(std::span<const Vector2d> from, std::span<const Vector2d> to) {
  Eigen::MatrixXd basis(Count(from), 6);
  Eigen::MatrixXd moves(Count(from), 2);
  for (int i = 0; i < Count(from); ++i) {
    basis.row(i) = ShiftBasis(from[i]);
    moves.row(i) = to[i] - from[i];
  }
  ImageShift shift;
  for (const int axis : {0, 1}) shift.terms.col(axis) = SolveLeastSquares(basis, moves.col(axis));
  return shift;
}

View ImageShift::Applied(View view) const {
  for (ImagePoint& point : view) point.pixel += terms.transpose() * ShiftBasis(point.pixel);
  return view;
}

}  // namespace ghostboard
