#include "core/detect/grid/plate_map.h"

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

  // The lowest degree that fits, because it holds best beyond the points. A fisheye needs them all.
  constexpr double kGoodMissInSpacings = 0.012;
  const double spacing_px = PointSpacingMm(target) * map.CentralPixelsPerMm();
  for (int degree = 3; degree <= kHighestDegree && Count(view) >= (degree + 1) * (degree + 2);
       degree += 2) {
    map.FitBend(degree, plate, pixels);
    std::vector<double> misses(view.size());
    for (int i = 0; i < Count(view); ++i) misses[i] = (map.Pixel(plate[i]) - pixels[i]).norm();
    if (Median(std::move(misses)) < kGoodMissInSpacings * spacing_px) break;
  }
  return map;
}

void PlateMap::FitBend(int degree, const std::vector<Vector2d>& plate,
                       const std::vector<Vector2d>& pixels) {
  degree_ = degree;
  Eigen::MatrixXd terms(TermsAt(plate[0]).size(), Count(plate));
  Eigen::MatrixXd rest(2, Count(plate));
  for (int i = 0; i < Count(plate); ++i) {
    terms.col(i) = TermsAt(plate[i]);
    rest.col(i) = pixels[i] - (homography_ * plate[i].homogeneous()).hnormalized();
  }
  Eigen::MatrixXd normal = terms * terms.transpose();
  // The ridge keeps the polynomial small where the points leave it open.
  constexpr double kCubicRidge = 0.02;
  constexpr double kRidgeFactorPerDegree = 0.1;
  normal.diagonal().array() += kCubicRidge * std::pow(kRidgeFactorPerDegree, degree - 3);
  const std::optional<Eigen::MatrixXd> bend =
      SolvePositiveDefinite(normal, terms * rest.transpose());
  bend_ = bend.value_or(Eigen::MatrixXd::Zero(terms.rows(), 2)).transpose();
}

PlateMap::Terms PlateMap::TermsAt(const Vector2d& plate_mm) const {
  const Vector2d at = 2 * (plate_mm - support_.center()).cwiseQuotient(support_.sizes());
  Terms terms((degree_ + 1) * (degree_ + 2) / 2);
  terms[0] = 1;
  for (int degree = 1, next = 1; degree <= degree_; ++degree) {
    for (int i = 0; i < degree; ++i, ++next) terms[next] = terms[next - degree] * at.x();
    terms[next] = terms[next - degree - 1] * at.y();
    ++next;
  }
  return terms;
}

Vector2d PlateMap::Pixel(const Vector2d& plate_mm) const {
  return (homography_ * plate_mm.homogeneous()).hnormalized() +
         bend_.lazyProduct(TermsAt(plate_mm));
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
