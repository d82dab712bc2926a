#include "core/solve/target_shape.h"

#include <algorithm>
#include <cmath>

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {
namespace {

constexpr int kHighestDegree = 4;
constexpr int MonomialCount(int degree) { return (degree + 1) * (degree + 2) / 2; }
constexpr Eigen::Index kMonomials = MonomialCount(kHighestDegree);

/// A polynomial displacement of the target.
struct Displacement {
  Eigen::VectorXd coefficients = Eigen::VectorXd::Zero(3 * kMonomials);
  int degree = 0;
  std::optional<Effect> effect{};  ///< Empty for one that images cannot show.
};

std::vector<Displacement> Displacements() {
  constexpr int kX = 0;
  constexpr int kY = 1;
  constexpr int kZ = 2;
  std::vector<Displacement> all;
  const auto add = [&](std::initializer_list<int> axes, int degree, std::optional<Effect> effect) {
    for (const int axis : axes) {
      for (int term = MonomialCount(degree - 1); term < MonomialCount(degree); ++term) {
        all.push_back({.degree = degree, .effect = effect});
        all.back().coefficients[axis * kMonomials + term] = 1;
      }
    }
  };
  add({kX, kY, kZ}, 0, std::nullopt);
  add({kZ}, 1, std::nullopt);
  // Growth is (x, y), and a rotation (-y, x). Monomials 1 and 2 are x and y.
  Displacement growth;
  growth.coefficients[kX * kMonomials + 1] = growth.coefficients[kY * kMonomials + 2] = 1;
  Displacement rotation;
  rotation.coefficients[kX * kMonomials + 2] = -1;
  rotation.coefficients[kY * kMonomials + 1] = 1;
  all.insert(all.end(), {growth, rotation});
  add({kZ}, 2, Effect::kBow);
  add({kX}, 1, Effect::kStretch);
  add({kX, kY}, 2, Effect::kWarp);
  for (int degree = 3; degree <= kHighestDegree; ++degree) {
    add({kZ}, degree, Effect::kWaves);
    add({kX, kY}, degree, Effect::kWarp);
  }
  return all;
}

}  // namespace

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

TargetModes::TargetModes(const Target& target)
    : target_(target),
      nominal_(TargetPoints(target)),
      centre_(Centroid(nominal_)),
      radius_mm_(RmsRadius(nominal_)) {
  const int count = Count(nominal_);
  Eigen::MatrixXd monomials(kMonomials, count);
  for (int id = 0; id < count; ++id) monomials.col(id) = Monomials(nominal_[id], kHighestDegree);
  const Eigen::MatrixXd mean_products = Gram(monomials) / count;
  using ByAxis = Eigen::Map<const Eigen::MatrixXd>;
  const auto dot = [&](const Eigen::VectorXd& a, const Eigen::VectorXd& b) {
    return Inner(ByAxis(a.data(), kMonomials, 3),
                 Times(mean_products, ByAxis(b.data(), kMonomials, 3)));
  };

  // Gram and Schmidt. A grid with few rows cannot tell the higher powers from the lower.
  constexpr double kIndependent = 1e-8;  // The share of its square that a mode must keep.
  std::vector<Eigen::VectorXd> done;
  for (auto& [next, degree, effect] : Displacements()) {
    const double before = dot(next, next);
    for (const Eigen::VectorXd& earlier : done) next -= dot(next, earlier) * earlier;
    const double after = dot(next, next);
    if (!(after > kIndependent * before)) continue;
    done.emplace_back(next / std::sqrt(after));
    if (!effect) continue;
    effects_.push_back(*effect);
    degrees_.push_back(degree);
  }
  bow_count_ = static_cast<int>(std::ranges::count(effects_, Effect::kBow));
  coefficients_.resize(Count(effects_), 3 * kMonomials);
  for (int mode = 0; mode < Count(effects_); ++mode)
    coefficients_.row(mode) = done[Count(done) - Count(effects_) + mode];
  at_points_.resize(Count(effects_), Eigen::Index{3} * count);
  for (Eigen::Index id = 0; id < count; ++id) at_points_.middleCols<3>(3 * id) = At(nominal_[id]);
}

int TargetModes::CountUpToDegree(int degree) const {
  return static_cast<int>(std::ranges::count_if(degrees_, [&](int of) { return of <= degree; }));
}

Eigen::VectorXd TargetModes::Monomials(const Vector3d& point, int degree) const {
  const Vector3d at = (point - centre_) / radius_mm_;
  Eigen::VectorXd values(MonomialCount(degree));
  values[0] = 1;
  for (int order = 1; order <= degree; ++order) {
    const int first = MonomialCount(order - 1);
    values.segment(first, order) = at.x() * values.segment(first - order, order);
    values[first + order] = at.y() * values[first - 1];
  }
  return values;
}

Eigen::MatrixXd TargetModes::At(const Vector3d& point) const {
  const Eigen::VectorXd monomials = Monomials(point, kHighestDegree);
  Eigen::MatrixXd moves(coefficients_.rows(), 3);
  for (int axis = 0; axis < 3; ++axis)
    moves.col(axis) = Times(coefficients_.middleCols(axis * kMonomials, kMonomials), monomials);
  return moves;
}

TargetShape::TargetShape(const Target& target)
    : modes(std::make_shared<const TargetModes>(target)),
      amplitudes_mm(Eigen::VectorXd::Zero(Count(modes->Effects()))),
      offsets_mm(Eigen::VectorXd::Zero(Eigen::Index{3} * target.IdCount())) {}

std::vector<Vector3d> TargetShape::Points() const {
  const Eigen::VectorXd bent = TransposeTimes(modes->AtPoints(), amplitudes_mm) + offsets_mm;
  std::vector<Vector3d> points = Nominal();
  for (Eigen::Index id = 0; id < Count(points); ++id) points[id] += bent.segment<3>(3 * id);
  return points;
}

void TargetShape::SetPoints(const std::vector<Vector3d>& points) {
  Eigen::VectorXd moves(3 * Count(points));
  for (Eigen::Index id = 0; id < Count(points); ++id)
    moves.segment<3>(3 * id) = points[id] - Nominal()[id];
  amplitudes_mm = Times(modes->AtPoints(), moves) / Count(points);
  offsets_mm = moves - TransposeTimes(modes->AtPoints(), amplitudes_mm);
}

void TargetShape::Smooth(int mode_count) {
  amplitudes_mm.tail(amplitudes_mm.size() - mode_count).setZero();
  offsets_mm.setZero();
}

Vector2d RowAndColumnMm(const Target& target, const std::vector<Vector3d>& points) {
  const auto apart_mm = [&](int from, int steps) {
    const int to = from + steps;
    return (points[to] - points[from]).norm();
  };
  Vector2d lengths_mm = Vector2d::Zero();
  for (int row = 0; row < target.rows; ++row)
    lengths_mm.x() += apart_mm(row * target.columns, target.columns - 1) / target.rows;
  for (int column = 0; column < target.columns; ++column)
    lengths_mm.y() += apart_mm(column, (target.rows - 1) * target.columns) / target.columns;
  return lengths_mm;
}

}  // namespace ghostboard
