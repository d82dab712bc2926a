#pragma once

#include <optional>

#include "core/geometry/dense.h"
#include "core/geometry/rig_layout.h"

namespace ghostboard {

/// A squared error as a quadratic in a step of its parameters,
///
///   error(step) = value + 2 gradient . step + step . H step,   H = | B  C^T |
///                                                                  | C  A   |
///
/// where B is block diagonal. Only the lower triangle of H is kept.
struct BlockEquations {
  /// The first `eliminated` of the `count` parameters are in blocks.
  BlockEquations(int count, int eliminated, int block_size);
  /// With no blocks.
  explicit BlockEquations(int count) : BlockEquations(count, /*eliminated=*/0, /*block_size=*/1) {}

  /// Adds to H. The spans are the same or do not overlap, and two that are eliminated lie in one
  /// block.
  void Add(Span rows, Span columns, const MatrixIn& values);
  void AddToDiagonal(int index, double weight);
  BlockEquations& operator+=(const BlockEquations& other);
  /// Makes these the others less these.
  void SubtractFrom(const BlockEquations& other);

  Eigen::MatrixXd blocks;    ///< B's, side by side.
  Eigen::MatrixXd coupling;  ///< C
  Eigen::MatrixXd dense;     ///< A
  Eigen::VectorXd gradient;
  double value = 0;

 private:
  Eigen::Block<Eigen::MatrixXd> Lower(Span rows, Span columns);
};

/// The same with the blocks following the other parameters: the Schur complement A - C B^-1 C^T,
/// with its gradient and value. Empty if a block is singular.
std::optional<BlockEquations> WithBlocksEliminated(const BlockEquations& equations);

/// Cholesky's factor of H, with the blocks eliminated first.
class BlockFactor {
 public:
  /// `damping` is the share by which H's diagonal is raised. Empty unless H is positive definite.
  static std::optional<BlockFactor> Of(const BlockEquations& equations, double damping = 0);

  /// H^-1 b
  [[nodiscard]] Eigen::MatrixXd Solve(const Eigen::MatrixXd& b) const;

  /// The last rows and columns of H^-1.
  [[nodiscard]] Eigen::MatrixXd InverseOfLast(int count) const;

  /// Of H^-1, the diagonal and any square on it beyond the eliminated parameters.
  struct Inverse {
    [[nodiscard]] Eigen::MatrixXd Square(Span span) const;

    Eigen::VectorXd diagonal;
    Eigen::MatrixXd dense_root;
  };
  [[nodiscard]] Inverse Invert() const;

 private:
  friend std::optional<BlockEquations> WithBlocksEliminated(const BlockEquations& equations);

  /// Leaves the Schur complement in `lower_`.
  bool Eliminate(const BlockEquations& equations, double damping);
  /// Multiplies each block's rows by its inverse root, or by that root's transpose.
  [[nodiscard]] Eigen::MatrixXd Whitened(const Eigen::MatrixXd& rows, bool transposed) const;

  Eigen::MatrixXd block_roots_;  ///< The inverse of each block's factor, R, side by side.
  Eigen::MatrixXd coupling_;     ///< C R^T
  Eigen::MatrixXd lower_;        ///< The factor of the Schur complement.
};

}  // namespace ghostboard
