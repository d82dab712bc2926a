#include "core/geometry/correction_field.h"

#include <algorithm>
#include <cmath>

#include "core/base/numbers.h"
#include "core/geometry/dense.h"

namespace ghostboard {
namespace {

constexpr int kOrders = kFieldDegree + 1;
using Orders = Eigen::Matrix<double, kOrders, 1>;

Orders Chebyshev(double x) {
  Orders values;
  values.head<2>() << 1, std::clamp(x, -1.0, 1.0);
  for (int i = 2; i < kOrders; ++i) values[i] = 2 * values[1] * values[i - 1] - values[i - 2];
  return values;
}

Orders ChebyshevSlopes(double x, const Orders& values) {
  Orders slopes = Orders::Zero();
  if (std::abs(x) > 1) return slopes;
  slopes[1] = 1;
  for (int i = 2; i < kOrders; ++i)
    slopes[i] = 2 * (values[i - 1] + x * slopes[i - 1]) - slopes[i - 2];
  return slopes;
}

/// With a margin, because a point inside the image may lie outside it before its shift.
Vector2d HalfSize(ImageSize size) { return 0.51 * Vector2d(size.width, size.height); }

/// Calls visit(term, i, j) for each term T_i(x) T_j(y).
template <typename Visit>
void ForEachTerm(const Visit& visit) {
  for (int j = 0, term = 0; j < kOrders; ++j) {
    for (int i = 0; i + j < kOrders; ++i) visit(term++, i, j);
  }
}

/// Twice the degree, so that the terms left out do not alias into those kept.
constexpr int kNodes = 2 * kOrders;

const Eigen::ArrayXd& Nodes() {
  static const Eigen::ArrayXd kAll =
      (Eigen::ArrayXd::LinSpaced(kNodes, 0.5, kNodes - 0.5) * kPi / kNodes).cos();
  return kAll;
}

/// Takes a function's values at the nodes to its coefficients, by their discrete orthogonality.
Eigen::MatrixXd CoefficientsFromValues() {
  Eigen::MatrixXd transform(kOrders, kNodes);
  for (int node = 0; node < kNodes; ++node)
    transform.col(node) = 2.0 / kNodes * Chebyshev(Nodes()[node]);
  transform.row(0) /= 2;
  return transform;
}

Eigen::MatrixXd CovarianceAlong(double length) {
  Eigen::MatrixXd kernel(kNodes, kNodes);
  const Eigen::ArrayXd nodes = Nodes() / length;
  for (int node = 0; node < kNodes; ++node)
    kernel.col(node) = (-0.5 * (nodes - nodes[node]).square()).exp();
  const Eigen::MatrixXd transform = CoefficientsFromValues();
  return TimesTranspose(Times(transform, kernel), transform);
}

}  // namespace

FieldTerms FieldBasis(ImageSize size, const Vector2d& pixel) {
  const Vector2d at = (pixel - size.Centre()).cwiseQuotient(HalfSize(size));
  const Orders across = Chebyshev(at.x());
  const Orders down = Chebyshev(at.y());
  FieldTerms basis;
  ForEachTerm([&](int term, int i, int j) { basis[term] = across[i] * down[j]; });
  return basis;
}

FieldShift ShiftAt(const Camera& camera, const Vector2d& pixel) {
  const Vector2d half_size = HalfSize(camera.size);
  const Vector2d at = (pixel - camera.size.Centre()).cwiseQuotient(half_size);
  const Orders across = Chebyshev(at.x());
  const Orders down = Chebyshev(at.y());
  const Orders d_across = ChebyshevSlopes(at.x(), across) / half_size.x();
  const Orders d_down = ChebyshevSlopes(at.y(), down) / half_size.y();
  FieldShift out{Vector2d::Zero(), Eigen::Matrix2d::Zero()};
  for (int j = 0, term = 0; j < kOrders; ++j) {
    Vector2d row = Vector2d::Zero();
    Vector2d d_row = Vector2d::Zero();
    for (int i = 0; i + j < kOrders; ++i, ++term) {
      const Vector2d coefficient = camera.field.row(term);
      row += across[i] * coefficient;
      d_row += d_across[i] * coefficient;
    }
    out.shift_px += down[j] * row;
    out.slope.col(0) += down[j] * d_row;
    out.slope.col(1) += d_down[j] * row;
  }
  return out;
}

FieldTerms ExpandInField(ImageSize size, const std::function<double(const Vector2d&)>& function) {
  const Eigen::ArrayXd& nodes = Nodes();
  Eigen::MatrixXd values(kNodes, kNodes);
  for (int row = 0; row < kNodes; ++row) {
    for (int column = 0; column < kNodes; ++column) {
      values(column, row) = function(
          size.Centre() + HalfSize(size).cwiseProduct(Vector2d(nodes[column], nodes[row])));
    }
  }
  const Eigen::MatrixXd transform = CoefficientsFromValues();
  const Eigen::MatrixXd all = TimesTranspose(Times(transform, values), transform);
  FieldTerms coefficients;
  ForEachTerm([&](int term, int i, int j) { coefficients[term] = all(i, j); });
  return coefficients;
}

Eigen::MatrixXd FieldCovariance(ImageSize size, double length_px) {
  // The kernel is a product of one along each axis.
  const Eigen::MatrixXd across = CovarianceAlong(length_px / HalfSize(size).x());
  const Eigen::MatrixXd down = CovarianceAlong(length_px / HalfSize(size).y());
  Eigen::MatrixXd covariance(kFieldTerms, kFieldTerms);
  ForEachTerm([&](int column, int k, int l) {
    ForEachTerm(
        [&](int row, int i, int j) { covariance(row, column) = across(i, k) * down(j, l); });
  });
  // The highest terms of a long field are smaller than the rounding of the lowest.
  covariance.diagonal() = (1 + 1e-6) * covariance.diagonal().array() + 1e-13;
  return covariance;
}

}  // namespace ghostboard
