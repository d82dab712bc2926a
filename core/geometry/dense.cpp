#include "core/geometry/dense.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/dense_kernels.h"

namespace ghostboard {
namespace {

using kernels::Transposed;

kernels::In In(const MatrixIn& a) { return {a.data(), a.rows(), a.cols(), a.outerStride()}; }
kernels::Out Out(MatrixInOut& a) { return {a.data(), a.rows(), a.cols(), a.outerStride()}; }

const kernels::Table& Kernels() {
#ifdef GHOSTBOARD_AVX2_KERNELS
  static const bool kHasAvx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (kHasAvx2) return kernels::kAvx2;
#endif
  return kernels::kPortable;
}

Eigen::MatrixXd Product(const MatrixIn& a, const MatrixIn& b, Transposed transposed) {
  Eigen::MatrixXd product =
      Eigen::MatrixXd::Zero(transposed == Transposed::kFirst ? a.cols() : a.rows(),
                            transposed == Transposed::kSecond ? b.rows() : b.cols());
  MatrixInOut out = product;
  // Eigen takes a small product entry by entry. With AVX2, how each is rounded then depends on its
  // address, and the same input would not give the same file twice.
  const Eigen::Index depth = transposed == Transposed::kFirst ? a.rows() : a.cols();
  const bool is_small =
      product.rows() + product.cols() + depth < EIGEN_GEMM_TO_COEFFBASED_THRESHOLD;
  const kernels::Table& table = is_small ? kernels::kPortable : Kernels();
  if (a.size() > 0 && b.size() > 0) table.add_product(In(a), In(b), transposed, 1, Out(out));
  return product;
}

}  // namespace

Eigen::MatrixXd Times(const MatrixIn& a, const MatrixIn& b) {
  return Product(a, b, Transposed::kNeither);
}

Eigen::MatrixXd TransposeTimes(const MatrixIn& a, const MatrixIn& b) {
  return Product(a, b, Transposed::kFirst);
}

Eigen::MatrixXd TimesTranspose(const MatrixIn& a, const MatrixIn& b) {
  return Product(a, b, Transposed::kSecond);
}

double Inner(const MatrixIn& a, const MatrixIn& b) { return a.cwiseProduct(b).sum(); }

void AddGram(const MatrixIn& a, double factor, MatrixInOut sum) {
  if (a.size() > 0) Kernels().add_gram(In(a), factor, Out(sum));
}

Eigen::MatrixXd Gram(const MatrixIn& a) {
  Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(a.rows(), a.rows());
  AddGram(a, 1, gram);
  Symmetrise(gram);
  return gram;
}

void Symmetrise(Eigen::MatrixXd& a) {
  for (Eigen::Index column = 1; column < a.cols(); ++column) {
    for (Eigen::Index row = 0; row < column; ++row) a(row, column) = a(column, row);
  }
}

bool FactoriseInPlace(Eigen::MatrixXd& a) {
  MatrixInOut out = a;
  const bool definite = Kernels().factorise(Out(out));
  for (Eigen::Index column = 1; column < a.cols(); ++column) a.col(column).head(column).setZero();
  return definite && a.diagonal().allFinite();
}

void SolveLower(const MatrixIn& lower, MatrixInOut b) {
  if (b.size() > 0) Kernels().solve_lower(In(lower), false, Out(b));
}

void SolveLowerTransposed(const MatrixIn& lower, MatrixInOut b) {
  if (b.size() > 0) Kernels().solve_lower(In(lower), true, Out(b));
}

Eigen::MatrixXd InvertLower(const MatrixIn& lower) {
  // A panel of the inverse's columns is zero above the diagonal, which saves 2/3 of the work.
  constexpr Eigen::Index kPanel = 48;
  const Eigen::Index size = lower.rows();
  Eigen::MatrixXd inverse = Eigen::MatrixXd::Identity(size, size);
  for (Eigen::Index first = 0; first < size; first += kPanel) {
    const Eigen::Index rest = size - first;
    SolveLower(lower.bottomRightCorner(rest, rest),
               inverse.block(first, first, rest, std::min(kPanel, rest)));
  }
  return inverse;
}

Eigen::MatrixXd InverseFromFactor(const MatrixIn& lower) {
  return Gram(InvertLower(lower).transpose());
}

bool OrthonormaliseRows(Eigen::MatrixXd& a) {
  Eigen::MatrixXd root = Gram(a);
  if (!FactoriseInPlace(root)) return false;
  SolveLower(root, a);
  return true;
}

Eigen::MatrixXd ThinRoot(const Eigen::MatrixXd& a, double loss) {
  Eigen::MatrixXd root(a.rows(), a.rows());
  Eigen::VectorXd remaining = a.diagonal();
  const double negligible = std::max(loss * remaining.sum(), 0.0);
  Eigen::Index rank = 0;
  for (; rank < a.rows() && remaining.sum() > negligible; ++rank) {
    Eigen::Index pivot = 0;
    const double size = std::sqrt(remaining.maxCoeff(&pivot));
    root.col(rank) = a.col(pivot);
    for (Eigen::Index earlier = 0; earlier < rank; ++earlier)
      root.col(rank) -= root(pivot, earlier) * root.col(earlier);
    root.col(rank) /= size;
    remaining -= root.col(rank).cwiseAbs2();
  }
  return root.leftCols(rank);
}

}  // namespace ghostboard
