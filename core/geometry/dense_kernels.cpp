#include "core/geometry/dense_kernels.h"

#include <Eigen/Cholesky>

namespace ghostboard::kernels {
namespace {

using Stride = Eigen::OuterStride<>;

auto Mapped(In a) {
  return Eigen::Map<const Eigen::MatrixXd, 0, Stride>(a.data, a.rows, a.columns, Stride(a.stride));
}

auto Mapped(Out a) {
  return Eigen::Map<Eigen::MatrixXd, 0, Stride>(a.data, a.rows, a.columns, Stride(a.stride));
}

void AddProduct(In a, In b, Transposed transposed, double factor, Out sum) {
  if (transposed == Transposed::kFirst) {
    Mapped(sum).noalias() += factor * Mapped(a).transpose() * Mapped(b);
  } else if (transposed == Transposed::kSecond) {
    Mapped(sum).noalias() += factor * Mapped(a) * Mapped(b).transpose();
  } else {
    Mapped(sum).noalias() += factor * Mapped(a) * Mapped(b);
  }
}

void AddLowerGram(In a, double factor, Out lower_sum) {
  Mapped(lower_sum).selfadjointView<Eigen::Lower>().rankUpdate(Mapped(a), factor);
}

void SolveTriangle(In lower, bool transposed, Out b) {
  if (transposed) {
    Mapped(lower).transpose().triangularView<Eigen::Upper>().solveInPlace(Mapped(b));
  } else {
    Mapped(lower).triangularView<Eigen::Lower>().solveInPlace(Mapped(b));
  }
}

bool Factorise(Out lower) {
  Eigen::Ref<Eigen::MatrixXd> matrix = Mapped(lower);
  return Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(matrix).info() == Eigen::Success;
}

}  // namespace

#ifdef GHOSTBOARD_FOR_AVX2
const Table kAvx2 = {.add_product = AddProduct,
                     .add_gram = AddLowerGram,
                     .solve_lower = SolveTriangle,
                     .factorise = Factorise};
#else
const Table kPortable = {.add_product = AddProduct,
                         .add_gram = AddLowerGram,
                         .solve_lower = SolveTriangle,
                         .factorise = Factorise};
#endif

}  // namespace ghostboard::kernels
