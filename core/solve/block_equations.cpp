#include "core/solve/block_equations.h"

#include <array>

#include "core/base/parallel.h"

namespace ghostboard {
namespace {

bool IsWorthSplitting(const Eigen::MatrixXd& coupling) {
  constexpr Eigen::Index kFewestMultiplications = 2'000'000;  // From about which threads pay.
  return coupling.rows() * coupling.size() > kFewestMultiplications;
}

}  // namespace

BlockEquations::BlockEquations(int count, int eliminated, int block_size)
    : blocks(Eigen::MatrixXd::Zero(block_size, eliminated)),
      coupling(Eigen::MatrixXd::Zero(count - eliminated, eliminated)),
      dense(Eigen::MatrixXd::Zero(count - eliminated, count - eliminated)),
      gradient(Eigen::VectorXd::Zero(count)) {}

Eigen::Block<Eigen::MatrixXd> BlockEquations::Lower(Span rows, Span columns) {
  const Eigen::Index split = blocks.cols();
  if (rows.first < split)
    return blocks.block(rows.first % blocks.rows(), columns.first, rows.count, columns.count);
  if (columns.first < split)
    return coupling.block(rows.first - split, columns.first, rows.count, columns.count);
  return dense.block(rows.first - split, columns.first - split, rows.count, columns.count);
}

void BlockEquations::Add(Span rows, Span columns, const MatrixIn& values) {
  if (rows.count == 0 || columns.count == 0) return;
  if (rows.first >= columns.first) {
    Lower(rows, columns) += values;
  } else {
    Lower(columns, rows) += values.transpose();
  }
}

void BlockEquations::AddToDiagonal(int index, double weight) {
  Lower({index, 1}, {index, 1})(0, 0) += weight;
}

BlockEquations& BlockEquations::operator+=(const BlockEquations& other) {
  blocks += other.blocks;
  coupling += other.coupling;
  dense += other.dense;
  gradient += other.gradient;
  value += other.value;
  return *this;
}

void BlockEquations::SubtractFrom(const BlockEquations& other) {
  blocks = other.blocks - blocks;
  coupling = other.coupling - coupling;
  dense = other.dense - dense;
  gradient = other.gradient - gradient;
  value = other.value - value;
}

std::optional<BlockEquations> WithBlocksEliminated(const BlockEquations& equations) {
  BlockFactor factor;
  if (!factor.Eliminate(equations, 0)) return std::nullopt;
  const Eigen::Index count = equations.dense.rows();
  const Eigen::VectorXd whitened =
      factor.Whitened(equations.gradient.head(equations.blocks.cols()), /*transposed=*/false);
  BlockEquations reduced(static_cast<int>(count));
  reduced.dense = factor.lower_;
  Symmetrise(reduced.dense);
  reduced.gradient = equations.gradient.tail(count) - Times(factor.coupling_, whitened);
  reduced.value = equations.value - whitened.squaredNorm();
  return reduced;
}

bool BlockFactor::Eliminate(const BlockEquations& equations, double damping) {
  const Eigen::Index size = equations.blocks.rows();
  block_roots_.resizeLike(equations.blocks);
  coupling_.resizeLike(equations.coupling);
  for (Eigen::Index first = 0; first < block_roots_.cols(); first += size) {
    Eigen::MatrixXd block = equations.blocks.middleCols(first, size);
    block.diagonal() *= 1 + damping;
    if (!FactoriseInPlace(block)) return false;
    block_roots_.middleCols(first, size) = InvertLower(block);
  }

  // The halves are the same on any number of cores, and so is the result.
  const int parts = IsWorthSplitting(coupling_) ? 2 : 1;
  std::array<Eigen::MatrixXd, 2> sums = {equations.dense, {}};
  sums[0].diagonal() *= 1 + damping;
  ParallelFor(parts, [&](int part) {
    const Eigen::Index begin = coupling_.cols() / size * part / parts * size;
    const Eigen::Index end = coupling_.cols() / size * (part + 1) / parts * size;
    for (Eigen::Index first = begin; first < end; first += size) {
      coupling_.middleCols(first, size) = TimesTranspose(equations.coupling.middleCols(first, size),
                                                         block_roots_.middleCols(first, size));
    }
    if (part > 0) sums[part].setZero(coupling_.rows(), coupling_.rows());
    AddGram(coupling_.middleCols(begin, end - begin), -1, sums[part]);
  });
  lower_ = std::move(sums[0]);
  if (parts > 1) lower_ += sums[1];
  return true;
}

std::optional<BlockFactor> BlockFactor::Of(const BlockEquations& equations, double damping) {
  BlockFactor factor;
  if (!factor.Eliminate(equations, damping) || !FactoriseInPlace(factor.lower_))
    return std::nullopt;
  return factor;
}

Eigen::MatrixXd BlockFactor::Whitened(const Eigen::MatrixXd& rows, bool transposed) const {
  const Eigen::Index size = block_roots_.rows();
  Eigen::MatrixXd whitened(rows.rows(), rows.cols());
  for (Eigen::Index first = 0; first < rows.rows(); first += size) {
    whitened.middleRows(first, size) = (transposed ? TransposeTimes : Times)(
        block_roots_.middleCols(first, size), rows.middleRows(first, size));
  }
  return whitened;
}

Eigen::MatrixXd BlockFactor::Solve(const Eigen::MatrixXd& b) const {
  const Eigen::MatrixXd whitened = Whitened(b.topRows(coupling_.cols()), /*transposed=*/false);
  Eigen::MatrixXd rest = b.bottomRows(lower_.rows()) - Times(coupling_, whitened);
  SolveLower(lower_, rest);
  SolveLowerTransposed(lower_, rest);
  Eigen::MatrixXd x(b.rows(), b.cols());
  x.topRows(coupling_.cols()) =
      Whitened(whitened - TransposeTimes(coupling_, rest), /*transposed=*/true);
  x.bottomRows(lower_.rows()) = rest;
  return x;
}

Eigen::MatrixXd BlockFactor::InverseOfLast(int count) const {
  return InverseFromFactor(lower_.bottomRightCorner(count, count));
}

Eigen::MatrixXd BlockFactor::Inverse::Square(Span span) const {
  const Eigen::Index first = span.first - (diagonal.size() - dense_root.rows());
  return Gram(dense_root.block(first, first, dense_root.rows() - first, span.count).transpose());
}

BlockFactor::Inverse BlockFactor::Invert() const {
  // A block's part of the inverse is R^T R + Z^T Z, where Z = L^-1 C R^T R and L is the dense
  // factor.
  const Eigen::Index size = block_roots_.rows();
  const Eigen::Index block_count = coupling_.cols() / size;
  const int parts = IsWorthSplitting(coupling_) ? 4 : 1;
  Inverse inverse;
  inverse.diagonal.resize(coupling_.cols() + lower_.rows());
  ParallelFor(1 + parts, [&](int job) {
    if (job == 0) {
      inverse.dense_root = InvertLower(lower_);
      inverse.diagonal.tail(lower_.rows()) = inverse.dense_root.colwise().squaredNorm();
      return;
    }
    const Eigen::Index begin = block_count * (job - 1) / parts * size;
    const Eigen::Index count = block_count * job / parts * size - begin;
    Eigen::MatrixXd z(lower_.rows(), count);
    for (Eigen::Index first = 0; first < count; first += size) {
      z.middleCols(first, size) = Times(coupling_.middleCols(begin + first, size),
                                        block_roots_.middleCols(begin + first, size));
    }
    SolveLower(lower_, z);
    inverse.diagonal.segment(begin, count) =
        z.colwise().squaredNorm() + block_roots_.middleCols(begin, count).colwise().squaredNorm();
  });
  return inverse;
}

}  // namespace ghostboard
