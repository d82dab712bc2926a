#include "core/solve/target_shape.h"

#include "core/base/numbers.h"

namespace ghostboard {

std::string_view ShapeName(ShapeModel model) {
  switch (model) {
    case ShapeModel::kFlat:
      return "flat";
    case ShapeModel::kBowed:
      return "bowed";
    case ShapeModel::kFree:
      return "free";
  }
  return {};
}

TargetShape::TargetShape(const Target& target, ShapeModel model)
    : target_(target), model_(model), nominal_(TargetPoints(target)) {
  if (model != ShapeModel::kFlat)
    parameters_.setZero(model == ShapeModel::kFree ? 3 * Count(nominal_) : 3);
}

TargetShape TargetShape::As(ShapeModel model) const {
  if (model == model_) return *this;
  TargetShape other(target_, model);
  if (model == ShapeModel::kFree) {
    const std::vector<Vector3d> points = Points();
    for (int id = 0; id < Count(points); ++id)
      other.parameters_.segment<3>(other.BlockStart(id)) = points[id] - nominal_[id];
  }
  return other;
}

Matrix3d TargetShape::Basis(int id) const {
  if (model_ == ShapeModel::kFree) return Matrix3d::Identity();
  const Eigen::AlignedBox2d bounds = PatternBounds(target_);
  const Vector2d at = 2 * (nominal_[id].head<2>() - bounds.center()).cwiseQuotient(bounds.sizes());
  Matrix3d basis = Matrix3d::Zero();
  basis.row(2) << Square(at.x()) - 1.0 / 3, at.x() * at.y(), Square(at.y()) - 1.0 / 3;
  return basis;
}

std::vector<Vector3d> TargetShape::Points() const {
  std::vector<Vector3d> points = nominal_;
  if (model_ == ShapeModel::kFlat) return points;
  for (int id = 0; id < Count(points); ++id)
    points[id] += Basis(id) * parameters_.segment<3>(BlockStart(id));
  return points;
}

double TargetShape::PriorSigmaMm() const { return 0.01 * PatternBounds(target_).diagonal().norm(); }

}  // namespace ghostboard
