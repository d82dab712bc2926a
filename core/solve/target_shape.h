#pragma once

#include <array>
#include <memory>
#include <string_view>
#include <vector>

#include "core/geometry/dense.h"
#include "core/solve/effects.h"
#include "core/target/target.h"

namespace ghostboard {

enum class ShapeModel {
  kFlat,   ///< As drawn.
  kBowed,  ///< Bent out of its plane by a quadratic: two curvatures and a twist.
  kFree,   ///< Each point moved in 3D.
};
/// From the fewest parameters to the most.
inline constexpr std::array kShapeModels = {ShapeModel::kFlat, ShapeModel::kBowed,
                                            ShapeModel::kFree};
std::string_view ShapeName(ShapeModel model);

/// The smooth ways in which a target may differ from its drawing: polynomials up to the fourth
/// degree along each axis. Each mode moves the points by 1 RMS, and is orthogonal to the others and
/// to moving or scaling the whole, which images cannot show. The bow comes first, and the others by
/// their degree.
class TargetModes {
 public:
  explicit TargetModes(const Target& target);

  [[nodiscard]] const Target& Drawing() const { return target_; }
  [[nodiscard]] const std::vector<Vector3d>& Nominal() const { return nominal_; }
  /// The RMS distance of the points from their centre.
  [[nodiscard]] double RadiusMm() const { return radius_mm_; }
  [[nodiscard]] const Vector3d& Centre() const { return centre_; }

  [[nodiscard]] const std::vector<Effect>& Effects() const { return effects_; }
  /// Three, but for a target of two rows or columns.
  [[nodiscard]] int BowCount() const { return bow_count_; }
  [[nodiscard]] int CountUpToDegree(int degree) const;

  /// A row for each mode, and three columns for each point.
  [[nodiscard]] const Eigen::MatrixXd& AtPoints() const { return at_points_; }
  [[nodiscard]] MatrixIn AtPoint(int id) const {
    return at_points_.middleCols(Eigen::Index{3} * id, 3);
  }
  [[nodiscard]] Eigen::MatrixXd At(const Vector3d& point) const;

  /// All products of powers of a point's x and y up to that degree, from the lowest up.
  [[nodiscard]] Eigen::VectorXd Monomials(const Vector3d& point, int degree) const;

 private:
  Target target_;
  std::vector<Vector3d> nominal_;
  Vector3d centre_;
  double radius_mm_ = 0;
  std::vector<Effect> effects_;
  std::vector<int> degrees_;
  int bow_count_ = 0;
  Eigen::MatrixXd coefficients_;  ///< A row for each mode: its monomials along x, then y, then z.
  Eigen::MatrixXd at_points_;
};

/// How far each of the first modes moves a point along a direction, from their moves in x, y and z.
inline void MovesAlong(const MatrixIn& moves, const Vector3d& direction,
                       Eigen::Ref<Eigen::VectorXd> along) {
  for (Eigen::Index mode = 0; mode < along.size(); ++mode) {
    along[mode] = moves(mode, 0) * direction.x() + moves(mode, 1) * direction.y() +
                  moves(mode, 2) * direction.z();
  }
}

/// The mean distance from the first point to the last, in the rows and in the columns.
Vector2d RowAndColumnMm(const Target& target, const std::vector<Vector3d>& points);

/// The target as it really is: its drawing, bent by the modes, with each point's own offset.
struct TargetShape {
  /// As drawn.
  explicit TargetShape(const Target& target);

  [[nodiscard]] const Target& Drawing() const { return modes->Drawing(); }
  [[nodiscard]] const std::vector<Vector3d>& Nominal() const { return modes->Nominal(); }
  [[nodiscard]] std::vector<Vector3d> Points() const;
  /// Splits the points' departure from the drawing into modes and offsets.
  void SetPoints(const std::vector<Vector3d>& points);
  /// Keeps only the first modes.
  void Smooth(int mode_count);

  std::shared_ptr<const TargetModes> modes;
  Eigen::VectorXd amplitudes_mm;
  Eigen::VectorXd offsets_mm;  ///< x, y and z of each point in turn.
};

}  // namespace ghostboard
