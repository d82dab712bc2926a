#include "core/detect/plate_map.h"

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {

std::optional<PlateMap> PlateMap::Fit(const Target& target, const View& view) {
  PlateMap map;
  std::vector<Vector2d> plate(view.size());
  std::vector<Vector2d> pixels(view.size());
  for (int i = 0; i < Count(view); ++i) {
    plate[i] = TargetPoint(target, view[i].id).head<2>();
    pixels[i] = view[i].pixel;
    map.support_.extend(plate[i]);
  }
  const std::optional<Matrix3d> homography = FitHomography(plate, pixels);
  if (!homography) return std::nullopt;
  map.homography_ = *homography;

  constexpr int kFewestForBend = 20;
  if (Count(view) < kFewestForBend) return map;
  // The ridge keeps the cubic small where the points leave it open.
  Eigen::Matrix<double, 10, 10> normal = 0.02 * Eigen::Matrix<double, 10, 10>::Identity();
  Eigen::Matrix<double, 10, 2> right_side = Eigen::Matrix<double, 10, 2>::Zero();
  for (int i = 0; i < Count(view); ++i) {
    const Terms terms = map.TermsAt(plate[i]);
    normal.noalias() += terms * terms.transpose();
    right_side.noalias() += terms * (pixels[i] - map.Pixel(plate[i])).transpose();
  }
  if (const std::optional<Eigen::MatrixXd> bend = SolvePositiveDefinite(normal, right_side))
    map.bend_ = bend->transpose();
  return map;
}

PlateMap::Terms PlateMap::TermsAt(const Vector2d& plate_mm) const {
  const Vector2d at = 2 * (plate_mm - support_.center()) / support_.sizes().maxCoeff();
  const double x = at.x();
  const double y = at.y();
  Terms terms;
  terms << 1, x, y, x * x, x * y, y * y, x * x * x, x * x * y, x * y * y, y * y * y;
  return terms;
}

Vector2d PlateMap::Pixel(const Vector2d& plate_mm) const {
  return (homography_ * plate_mm.homogeneous()).hnormalized() + bend_ * TermsAt(plate_mm);
}

Eigen::Matrix2d PlateMap::Slope(const Vector2d& plate_mm) const {
  const double step_mm = 1e-4 * support_.sizes().maxCoeff();
  const Vector2d here = Pixel(plate_mm);
  Eigen::Matrix2d slope;
  slope << Pixel(plate_mm + Vector2d(step_mm, 0)) - here,
      Pixel(plate_mm + Vector2d(0, step_mm)) - here;
  return slope / step_mm;
}

}  // namespace ghostboard
