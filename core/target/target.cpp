#include "core/target/target.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// The rotation about the target's centre as a symmetry, if it is one.
std::optional<Symmetry> AsSymmetry(const Target& target, const Vector3d& rotation_vector) {
  const auto place = [&](const Vector3d& point) {
    return std::pair(std::lround(2 * point.x() / target.pitch_mm),
                     std::lround(2 * point.y() / target.pitch_mm));
  };
  const std::vector<Vector3d> points = TargetPoints(target);
  std::map<std::pair<long, long>, int> id_at;
  for (int id = 0; id < Count(points); ++id) id_at[place(points[id])] = id;

  const Matrix3d rotation = RotationFromVector(rotation_vector).array().round();
  const Vector3d centre = TargetCentre(target);
  Symmetry symmetry{{rotation, centre - rotation * centre}, {}};
  for (const Vector3d& point : points) {
    const auto landing = id_at.find(place(symmetry.motion * point));
    if (landing == id_at.end()) return std::nullopt;
    symmetry.new_id.push_back(landing->second);
  }
  return symmetry;
}

}  // namespace

std::vector<Vector3d> TargetPoints(const Target& target) {
  std::vector<Vector3d> points;
  for (int row = 0; row < target.rows; ++row) {
    for (int column = 0; column < target.columns; ++column) {
      points.emplace_back(column * target.pitch_mm, row * target.pitch_mm, 0);
    }
  }
  return points;
}

Vector3d TargetCentre(const Target& target) {
  const Vector2d centre = PatternBounds(target).center();
  return {centre.x(), centre.y(), 0};
}

Eigen::AlignedBox2d PatternBounds(const Target& target) {
  return {Vector2d(-1, -1) * target.pitch_mm,
          Vector2d(target.columns, target.rows) * target.pitch_mm};
}

std::vector<Vector3d> Outline(const Eigen::AlignedBox2d& box, int per_edge) {
  const std::array<Vector3d, 4> corners = {
      Vector3d(box.min().x(), box.min().y(), 0), Vector3d(box.max().x(), box.min().y(), 0),
      Vector3d(box.max().x(), box.max().y(), 0), Vector3d(box.min().x(), box.max().y(), 0)};
  std::vector<Vector3d> outline;
  for (int edge = 0; edge < 4; ++edge) {
    for (int step = 0; step < per_edge; ++step) {
      outline.emplace_back(corners[edge] +
                           (corners[(edge + 1) % 4] - corners[edge]) * step / per_edge);
    }
  }
  return outline;
}

std::vector<Symmetry> TargetTurns(const Target& target) {
  std::vector<Symmetry> turns;
  for (int quarters = 0; quarters < 4; ++quarters) {
    if (std::optional<Symmetry> turn = AsSymmetry(target, {0, 0, quarters * kPi / 2})) {
      turns.push_back(std::move(*turn));
    }
  }
  return turns;
}

int TurnTowards(const std::vector<Symmetry>& turns, const Pose& camera_from_target,
                const Matrix3d& rotation) {
  const auto likeness = [&](const Symmetry& turn) {
    return rotation.cwiseProduct(camera_from_target.rotation * turn.motion.rotation.transpose())
        .sum();
  };
  return static_cast<int>(std::ranges::max_element(turns, {}, likeness) - turns.begin());
}

std::optional<Symmetry> TargetFlip(const Target& target) { return AsSymmetry(target, {kPi, 0, 0}); }

View Renumbered(View view, const Symmetry& symmetry) {
  for (ImagePoint& point : view) point.id = symmetry.new_id[point.id];
  return view;
}

}  // namespace ghostboard
