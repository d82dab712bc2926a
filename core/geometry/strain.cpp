#include "core/geometry/strain.h"

#include <Eigen/Eigenvalues>

#include <numeric>

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {
namespace {

struct Gauge {
  double strain = 0;
  double variance = 0;
};

/// Fits u = G x to the displacements u at the places x in the points' plane, whose axes are the
/// rows of P. With F = P^T + G, Green's strain is E = (F^T F - I) / 2. The variance is s^2
/// trace((sum of x x^T)^-1), where s^2 is that of the residuals in the plane.
Gauge FitGauge(const std::vector<Vector3d>& points, const std::vector<Vector3d>& displacements) {
  const Eigen::Matrix<double, 2, 3> plane = PrincipalAxes(points).topRows<2>();
  const Vector3d centre = Centroid(points);
  const Vector3d shift = Centroid(displacements);
  Eigen::Matrix2d spread = Eigen::Matrix2d::Zero();
  Eigen::Matrix<double, 3, 2> moment = Eigen::Matrix<double, 3, 2>::Zero();
  for (int i = 0; i < Count(points); ++i) {
    const Vector2d at = plane * (points[i] - centre);
    spread += at * at.transpose();
    moment += (displacements[i] - shift) * at.transpose();
  }
  const Eigen::Matrix<double, 3, 2> gradient = moment * spread.inverse();
  double misfit = 0;
  for (int i = 0; i < Count(points); ++i) {
    misfit += (plane * (displacements[i] - shift - gradient * (plane * (points[i] - centre))))
                  .squaredNorm();
  }

  const Eigen::Matrix<double, 3, 2> stretched = plane.transpose() + gradient;
  const Eigen::Matrix2d green =
      (stretched.transpose() * stretched - Eigen::Matrix2d::Identity()) / 2;
  return {.strain = std::abs(green.trace() / 2) +
                    std::hypot((green(0, 0) - green(1, 1)) / 2, green(0, 1)),
          .variance = misfit / (2 * Count(points) - 6) * spread.inverse().trace()};
}

}  // namespace

Matrix3d PrincipalAxes(std::span<const Vector3d> points) {
  const Vector3d centre = Centroid(points);
  Matrix3d spread = Matrix3d::Zero();
  for (const Vector3d& point : points) spread += (point - centre) * (point - centre).transpose();
  return Eigen::SelfAdjointEigenSolver<Matrix3d>(spread)
      .eigenvectors()
      .rowwise()
      .reverse()
      .transpose();
}

double RmsFromPlane(std::span<const Vector3d> points) {
  const Vector3d normal = PrincipalAxes(points).row(2);
  const Vector3d centre = Centroid(points);
  double sum = 0;
  for (const Vector3d& point : points) sum += Square(normal.dot(point - centre));
  return std::sqrt(sum / Count(points));
}

Deformation MeasureDeformation(std::span<const Vector3d> before, std::span<const Vector3d> after) {
  constexpr int kMostGauges = 100;
  const int count = Count(before);
  Deformation result{.motion = FitRigidMotion(before, after)};
  const Pose back = result.motion.Inverse();
  for (int i = 0; i < count; ++i) result.scatter_mm += (back * after[i] - before[i]).cwiseAbs2();
  result.scatter_mm = (result.scatter_mm / count).cwiseSqrt();

  const int size = std::min(count, std::max(count / 8, kFewestStrainPoints));
  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::vector<Vector3d> points(size);
  std::vector<Vector3d> displacements(size);
  const int gauge_count = std::min(count, kMostGauges);
  int fitted = 0;
  for (int index = 0; index < gauge_count; ++index) {
    const Vector3d& centre = before[index * count / gauge_count];
    std::ranges::nth_element(order, order.begin() + size - 1, {},
                             [&](int i) { return (before[i] - centre).squaredNorm(); });
    for (int i = 0; i < size; ++i) {
      points[i] = before[order[i]];
      displacements[i] = back * after[order[i]] - points[i];
    }
    const Gauge gauge = FitGauge(points, displacements);
    // Points in a line have no plane.
    if (!std::isfinite(gauge.strain + gauge.variance)) continue;
    result.strain_ue += Square(gauge.strain);
    result.peak_strain_ue = std::max(result.peak_strain_ue, 1e6 * gauge.strain);
    result.strain_from_noise_ue += std::abs(gauge.variance);
    ++fitted;
  }
  result.strain_ue = 1e6 * std::sqrt(result.strain_ue / std::max(fitted, 1));
  result.strain_from_noise_ue = 1e6 * std::sqrt(result.strain_from_noise_ue / std::max(fitted, 1));
  return result;
}

}  // namespace ghostboard
