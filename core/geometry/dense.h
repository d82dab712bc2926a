#pragma once

#include <Eigen/Core>

// Products and triangular factors of large matrices. Eigen's take seconds to compile wherever they
// are written out, so they are compiled once, behind these functions.

namespace ghostboard {

using MatrixIn = Eigen::Ref<const Eigen::MatrixXd>;
using MatrixInOut = Eigen::Ref<Eigen::MatrixXd>;

/// a b, a^T b and a b^T.
Eigen::MatrixXd Times(const MatrixIn& a, const MatrixIn& b);
Eigen::MatrixXd TransposeTimes(const MatrixIn& a, const MatrixIn& b);
Eigen::MatrixXd TimesTranspose(const MatrixIn& a, const MatrixIn& b);
/// trace(a^T b), the sum of the products of their elements.
double Inner(const MatrixIn& a, const MatrixIn& b);

/// Adds factor * a a^T to the lower triangle of `sum`.
void AddGram(const MatrixIn& a, double factor, MatrixInOut sum);
/// a a^T, whole.
Eigen::MatrixXd Gram(const MatrixIn& a);
/// Copies the lower triangle to the upper.
void Symmetrise(Eigen::MatrixXd& a);

/// Replaces the lower triangle of a symmetric matrix by L, where A = L L^T, and the rest by zeros.
/// Returns whether A is positive definite.
bool FactoriseInPlace(Eigen::MatrixXd& a);
/// b = L^-1 b, and b = L^-T b.
void SolveLower(const MatrixIn& lower, MatrixInOut b);
void SolveLowerTransposed(const MatrixIn& lower, MatrixInOut b);
Eigen::MatrixXd InvertLower(const MatrixIn& lower);
/// (L L^T)^-1
Eigen::MatrixXd InverseFromFactor(const MatrixIn& lower);

/// Returns whether they are independent.
bool OrthonormaliseRows(Eigen::MatrixXd& a);

/// A thin R with R R^T = A but for the share `loss` of its trace, by Cholesky's method with
/// pivoting. A is positive semidefinite, and its rows share one unit.
Eigen::MatrixXd ThinRoot(const Eigen::MatrixXd& a, double loss);

}  // namespace ghostboard
