#include "core/geometry/linear_algebra.h"

#include <Eigen/Geometry>
#include <Eigen/QR>
#include <Eigen/SVD>

#include <cmath>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// Moves the points' centroid to the origin and their RMS radius to one.
Matrix3d Normalisation(std::span<const Vector2d> points) {
  Vector2d centre = Vector2d::Zero();
  for (const Vector2d& point : points) centre += point / Count(points);
  double spread = 0;
  for (const Vector2d& point : points) spread += (point - centre).squaredNorm() / Count(points);
  const double scale = 1 / std::sqrt(spread);
  Matrix3d normalisation;
  normalisation << scale, 0, -scale * centre.x(), 0, scale, -scale * centre.y(), 0, 0, 1;
  return normalisation;
}

Eigen::Matrix3Xd AsColumns(std::span<const Vector3d> points) {
  Eigen::Matrix3Xd columns(3, Count(points));
  for (int i = 0; i < Count(points); ++i) columns.col(i) = points[i];
  return columns;
}

}  // namespace

std::optional<Eigen::MatrixXd> SolvePositiveDefinite(Eigen::MatrixXd a, const Eigen::MatrixXd& b) {
  if (!(a.diagonal().array() > 0).all()) return std::nullopt;
  const Eigen::VectorXd scale = a.diagonal().cwiseSqrt().cwiseInverse();
  a = scale.asDiagonal() * a * scale.asDiagonal();
  if (!FactoriseInPlace(a)) return std::nullopt;
  Eigen::MatrixXd x = scale.asDiagonal() * b;
  SolveLower(a, x);
  SolveLowerTransposed(a, x);
  x = scale.asDiagonal() * x;
  if (!x.allFinite()) return std::nullopt;
  return x;
}

std::optional<Eigen::MatrixXd> InvertPositiveDefinite(const Eigen::MatrixXd& a) {
  return SolvePositiveDefinite(a, Eigen::MatrixXd::Identity(a.rows(), a.cols()));
}

Eigen::VectorXd SolveLeastSquares(const Eigen::MatrixXd& a, const Eigen::VectorXd& b) {
  return a.colPivHouseholderQr().solve(b);
}

Matrix3d NearestRotation(const Matrix3d& matrix) {
  const Eigen::JacobiSVD<Matrix3d> svd(matrix, Eigen::ComputeFullU | Eigen::ComputeFullV);
  const double sign = (svd.matrixU() * svd.matrixV().transpose()).determinant();
  return svd.matrixU() * Vector3d(1, 1, sign).asDiagonal() * svd.matrixV().transpose();
}

Vector3d Centroid(std::span<const Vector3d> points) {
  Vector3d sum = Vector3d::Zero();
  for (const Vector3d& point : points) sum += point;
  return sum / Count(points);
}

double RmsRadius(std::span<const Vector3d> points) {
  const Vector3d centre = Centroid(points);
  double sum = 0;
  for (const Vector3d& point : points) sum += (point - centre).squaredNorm();
  return std::sqrt(sum / std::max(Count(points), 1));
}

Pose FitRigidMotion(std::span<const Vector3d> from, std::span<const Vector3d> to) {
  const Eigen::Matrix4d motion =
      Eigen::umeyama(AsColumns(from), AsColumns(to), /*with_scaling=*/false);
  return {motion.topLeftCorner<3, 3>(), motion.topRightCorner<3, 1>()};
}

std::optional<Matrix3d> FitHomography(std::span<const Vector2d> from,
                                      std::span<const Vector2d> to) {
  if (from.size() < 4) return std::nullopt;
  const Matrix3d from_normal = Normalisation(from);
  const Matrix3d to_normal = Normalisation(to);
  // The centroid maps to a finite point, so the last entry of the normalised H can be set to one.
  Eigen::Matrix<double, 8, 8> normal_matrix = Eigen::Matrix<double, 8, 8>::Zero();
  Eigen::Matrix<double, 8, 1> right_side = Eigen::Matrix<double, 8, 1>::Zero();
  for (int i = 0; i < Count(from); ++i) {
    const Vector3d a = from_normal * from[i].homogeneous();
    const Vector3d b = to_normal * to[i].homogeneous();
    for (const int axis : {0, 1}) {
      Eigen::Matrix<double, 8, 1> row = Eigen::Matrix<double, 8, 1>::Zero();
      row.segment<3>(Eigen::Index{3} * axis) = a;
      row.tail<2>() = -b[axis] * a.head<2>();
      normal_matrix.noalias() += row * row.transpose();
      right_side += row * b[axis];
    }
  }
  const Eigen::Matrix2d spread = normal_matrix.topLeftCorner<2, 2>() / Count(from);
  // The normalised points' covariance has a trace of 1, and is singular if they lie in a line.
  constexpr double kLeastDeterminant = 1e-6;
  if (!(spread.determinant() > kLeastDeterminant)) return std::nullopt;
  const std::optional<Eigen::MatrixXd> solution = SolvePositiveDefinite(normal_matrix, right_side);
  if (!solution) return std::nullopt;
  const double* h = solution->data();
  Matrix3d homography;
  homography << h[0], h[1], h[2], h[3], h[4], h[5], h[6], h[7], 1;
  return to_normal.inverse() * homography * from_normal;
}

}  // namespace ghostboard
