#pragma once

#include <Eigen/Core>

#include <optional>
#include <span>

#include "core/geometry/dense.h"
#include "core/geometry/pose.h"

// The dense factorisations that Ghostboard needs, compiled once.

namespace ghostboard {

/// Solves A X = B for a symmetric positive definite A, of which only the lower triangle is read.
/// A is scaled to a unit diagonal first, because its parameters have wildly different units.
/// Empty if A is not positive definite.
std::optional<Eigen::MatrixXd> SolvePositiveDefinite(Eigen::MatrixXd a, const Eigen::MatrixXd& b);
std::optional<Eigen::MatrixXd> InvertPositiveDefinite(const Eigen::MatrixXd& a);

/// The x that minimises |A x - b|.
Eigen::VectorXd SolveLeastSquares(const Eigen::MatrixXd& a, const Eigen::VectorXd& b);

/// The rotation nearest to a matrix, in the Frobenius norm.
Matrix3d NearestRotation(const Matrix3d& matrix);

/// The rigid motion that takes the points `from` closest to the points `to`.
Pose FitRigidMotion(std::span<const Vector3d> from, std::span<const Vector3d> to);

Vector3d Centroid(std::span<const Vector3d> points);
/// The RMS distance from that.
double RmsRadius(std::span<const Vector3d> points);

/// H such that `to` is parallel to H (from, 1), by the normalised direct linear transform.
/// Empty for fewer than four points, or points in a line.
std::optional<Matrix3d> FitHomography(std::span<const Vector2d> from, std::span<const Vector2d> to);

}  // namespace ghostboard
