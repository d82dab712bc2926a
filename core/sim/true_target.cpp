#include "core/sim/true_target.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"
#include "core/target/pattern.h"

namespace ghostboard {
namespace {

/// Every point lies on a node. Its own error holds out to 3/8 of a pitch, which covers a dot and
/// the part of a corner that is fitted.
constexpr int kNodesPerPitch = 8;
constexpr int kMarkNodes = 3;

Eigen::AlignedBox2d BoxOfPoints(const Target& target) {
  Eigen::AlignedBox2d box;
  for (const Vector3d& point : TargetPoints(target)) box.extend(point.head<2>());
  return box;
}

/// What one of Flaws' micrometres is on this target.
double MmPerFlawUm(const Target& target) {
  const double reference_diagonal_mm = 17 * std::hypot(9, 6);  // Of chess:10x7:17mm.
  return BoxOfPoints(target).diagonal().norm() / reference_diagonal_mm / 1000;
}

/// A few long plane waves, less the plane that fits them best at the target's points, with a
/// height of 1 from peak to valley there.
class Bow {
 public:
  Bow(const Target& target, Random& random) {
    // In diagonals: mostly one arch or saddle, with a part that no quadratic holds.
    constexpr Interval kWavelength{.min = 1, .max = 2.5};
    const double diagonal_mm = BoxOfPoints(target).diagonal().norm();
    for (Vector3d& wave : waves_) {
      const double k = 2 * kPi / (diagonal_mm * random.Uniform(kWavelength.min, kWavelength.max));
      const double direction = random.Uniform(0, kPi);
      wave = {k * std::cos(direction), k * std::sin(direction), random.Uniform(0, 2 * kPi)};
    }
    const std::vector<Vector3d> points = TargetPoints(target);
    Matrix3d normal_matrix = Matrix3d::Zero();
    Vector3d moments = Vector3d::Zero();
    for (const Vector3d& point : points) {
      const Vector3d terms(point.x(), point.y(), 1);
      normal_matrix += terms * terms.transpose();
      moments += terms * At(point.head<2>());
    }
    plane_ = normal_matrix.inverse() * moments;
    Interval heights;
    for (const Vector3d& point : points) {
      const double height = At(point.head<2>());
      heights = {.min = std::min(heights.min, height), .max = std::max(heights.max, height)};
    }
    gain_ = 1 / (heights.max - heights.min);
  }

  [[nodiscard]] double At(const Vector2d& place_mm) const {
    const Vector3d terms(place_mm.x(), place_mm.y(), 1);
    double height = -plane_.dot(terms);
    for (const Vector3d& wave : waves_) height += std::sin(wave.dot(terms));
    return gain_ * height;
  }

 private:
  std::array<Vector3d, 4> waves_;  ///< Each a wave vector and a phase.
  Vector3d plane_ = Vector3d::Zero();
  double gain_ = 1;
};

}  // namespace

TrueTarget::TrueTarget(const Target& target, const Flaws& flaws, Random random)
    : drawn_(TargetPoints(target)),
      per_face_(target.PointCount()),
      flex_mm_(flaws.flex_um * MmPerFlawUm(target)),
      step_mm_(target.pitch_mm / kNodesPerPitch) {
  const auto nearest_node = [&](const Vector2d& place_mm) {
    return Eigen::Vector2i(static_cast<int>(std::lround(place_mm.x() / step_mm_)),
                           static_cast<int>(std::lround(place_mm.y() / step_mm_)));
  };
  const Eigen::AlignedBox2d plate = Pattern(target).Plate();
  first_ = nearest_node(plate.min());
  counts_ = nearest_node(plate.max()) - first_ + Eigen::Vector2i::Ones();

  const double mm_per_um = MmPerFlawUm(target);
  const Eigen::AlignedBox2d box = BoxOfPoints(target);
  const Bow bow(target, random);
  for (int row = 0; row < counts_.y(); ++row) {
    for (int column = 0; column < counts_.x(); ++column) {
      const Vector2d place = step_mm_ * Vector2d(first_.x() + column, first_.y() + row);
      const Vector2d from_middle = place - box.center();
      const Vector2d angle = kPi * from_middle.cwiseQuotient(box.sizes());
      const Vector3d print_mm(flaws.stretch * from_middle.x(), 0,
                              flaws.bow_um * mm_per_um * bow.At(place));
      nodes_.push_back({.print_mm = {print_mm, print_mm},
                        .flex_modes = {std::cos(angle.x()), std::cos(angle.y()),
                                       std::sin(angle.x()) * std::sin(angle.y())}});
    }
  }
  for (int id = 0; id < Count(drawn_); ++id) {
    Vector3d error_mm;
    for (double& coordinate : error_mm) coordinate = random.Normal(flaws.point_um * mm_per_um);
    const Eigen::Vector2i own = nearest_node(drawn_[id].head<2>()) - first_;
    for (int row = own.y() - kMarkNodes; row <= own.y() + kMarkNodes; ++row) {
      for (int column = own.x() - kMarkNodes; column <= own.x() + kMarkNodes; ++column)
        nodes_[row * counts_.x() + column].print_mm[id / per_face_] += error_mm;
    }
  }
}

Vector3d TrueTarget::OffsetAt(const Vector2d& drawn_mm, const Vector3d& flex_mm,
                              bool on_back) const {
  const double x = std::clamp(drawn_mm.x() / step_mm_ - first_.x(), 0.0, counts_.x() - 1.0);
  const double y = std::clamp(drawn_mm.y() / step_mm_ - first_.y(), 0.0, counts_.y() - 1.0);
  const int column = std::min(static_cast<int>(x), counts_.x() - 2);
  const int row = std::min(static_cast<int>(y), counts_.y() - 2);
  Vector3d offset = Vector3d::Zero();
  for (const int down : {0, 1}) {
    for (const int across : {0, 1}) {
      const Node& node = nodes_[(row + down) * counts_.x() + column + across];
      const double weight = (1 - std::abs(x - column - across)) * (1 - std::abs(y - row - down));
      offset += weight * node.print_mm[on_back ? 1 : 0];
      offset.z() += weight * node.flex_modes.dot(flex_mm);
    }
  }
  return offset;
}

std::vector<Vector3d> TrueTarget::Points(const Vector3d& flex_mm) const {
  std::vector<Vector3d> points = drawn_;
  for (int id = 0; id < Count(points); ++id)
    points[id] += OffsetAt(drawn_[id].head<2>(), flex_mm, id >= per_face_);
  return points;
}

double TrueTarget::Scale() const {
  // Umeyama: the best rotation does not depend on the scale, which is then Σ (R a) . b / Σ |a|²
  // for the centred points.
  const std::vector<Vector3d> points = Points();
  const Matrix3d rotation = FitRigidMotion(drawn_, points).rotation;
  const Vector3d drawn_middle = Centroid(drawn_);
  const Vector3d middle = Centroid(points);
  double product = 0;
  double squared = 0;
  for (int id = 0; id < Count(points); ++id) {
    const Vector3d arm = rotation * (drawn_[id] - drawn_middle);
    product += arm.dot(points[id] - middle);
    squared += arm.squaredNorm();
  }
  return product / squared;
}

}  // namespace ghostboard
