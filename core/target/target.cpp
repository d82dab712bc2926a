#include "core/target/target.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// The rotation about the target's centre as a symmetry, if it is one.
std::optional<Symmetry> AsSymmetry(const Target& target, const Vector3d& rotation_vector) {
  if (rotation_vector.isZero()) {
    Symmetry identity{.motion = {}, .new_id = std::vector<int>(target.IdCount())};
    std::iota(identity.new_id.begin(), identity.new_id.end(), 0);
    return identity;
  }
  if (target.IsCoded()) return std::nullopt;
  const auto place = [&](const Vector3d& point) {
    return std::pair(std::lround(2 * point.x() / target.pitch_mm),
                     std::lround(2 * point.y() / target.pitch_mm));
  };
  const std::vector<Vector3d> points = TargetPoints(target);
  std::map<std::pair<long, long>, int> id_at;
  for (int id = 0; id < Count(points); ++id) id_at[place(points[id])] = id;

  const Matrix3d rotation = RotationFromVector(rotation_vector).array().round();
  const Vector3d centre = TargetCentre(target);
  Symmetry symmetry{.motion = {rotation, centre - rotation * centre}, .new_id = {}};
  for (const Vector3d& point : points) {
    const auto landing = id_at.find(place(symmetry.motion * point));
    if (landing == id_at.end()) return std::nullopt;
    symmetry.new_id.push_back(landing->second);
  }
  return symmetry;
}

}  // namespace

Vector3d TargetPoint(const Target& target, int id) {
  const bool behind = id >= target.PointCount() && target.IsTwoSided();
  const int row = id / target.columns - (behind ? target.rows : 0);
  const int column = id % target.columns;
  return Vector3d(target.kind == TargetKind::kAsymmetricCircles ? 2 * column + row % 2 : column,
                  row, 0) *
             target.pitch_mm +
         Vector3d(0, 0, behind ? target.thickness_mm : 0);
}

std::vector<Vector3d> TargetPoints(const Target& target) {
  std::vector<Vector3d> points(target.IdCount());
  for (int id = 0; id < Count(points); ++id) points[id] = TargetPoint(target, id);
  return points;
}

Vector3d TargetCentre(const Target& target) {
  const Vector2d centre = PatternBounds(target).center();
  return {centre.x(), centre.y(), 0};
}

bool ShowsBack(const Target& target, const Pose& camera_from_target) {
  return target.IsTwoSided() &&
         camera_from_target.rotation.col(2).dot(camera_from_target.translation) < 0;
}

std::vector<int> IdsFacing(const Target& target, const Pose& camera_from_target) {
  std::vector<int> ids(target.PointCount());
  std::iota(ids.begin(), ids.end(),
            ShowsBack(target, camera_from_target) ? target.PointCount() : 0);
  return ids;
}

Pose WithFrontTo(const Vector3d& away, const Target& target, const Pose& pose) {
  if (!target.IsTwoSided() || pose.rotation.col(2).dot(away) >= 0) return pose;
  return pose * Pose{Vector3d(-1, 1, -1).asDiagonal(),
                     {2 * TargetCentre(target).x(), 0, target.thickness_mm}};
}

Eigen::AlignedBox2d PatternBounds(const Target& target) {
  const int last_column =
      (target.kind == TargetKind::kAsymmetricCircles ? 2 * target.columns : target.columns) - 1;
  const Vector2d rim =
      Vector2d::Constant(target.HasDots() ? PointSpacingMm(target) / 2 : target.pitch_mm);
  return {-rim, Vector2d(last_column, target.rows - 1) * target.pitch_mm + rim};
}

Eigen::AlignedBox2d RequiredBounds(const Target& target) {
  const Eigen::AlignedBox2d whole = PatternBounds(target);
  if (!target.IsCoded()) return whole;
  // The hollow dots, or the middle of a ChArUco board, and enough around them to make a grid.
  constexpr double kPitchesRoundDots = 0.5;
  constexpr double kPitchesRoundMiddle = 2.5;
  Eigen::AlignedBox2d marks(whole.center());
  if (target.kind == TargetKind::kDots) {
    for (const int id : HollowDotIds(target)) marks.extend(TargetPoint(target, id).head<2>());
  }
  const Vector2d around = Vector2d::Constant(
      (target.kind == TargetKind::kDots ? kPitchesRoundDots : kPitchesRoundMiddle) *
      target.pitch_mm);
  return whole.intersection({marks.min() - around, marks.max() + around});
}

Target Scaled(Target target, double factor) {
  for (double* length : {&target.pitch_mm, &target.dot_mm, &target.marker_mm}) *length *= factor;
  return target;
}

double PointSpacingMm(const Target& target) {
  return target.pitch_mm * (target.kind == TargetKind::kAsymmetricCircles ? std::sqrt(2.0) : 1);
}

std::vector<int> HollowDotIds(const Target& target) {
  if (target.kind != TargetKind::kDots) return {};
  const DotMarkers& markers = target.markers;
  const int corner = (target.rows - 1 - markers.row_from_bottom) * target.columns + markers.column;
  return {corner, corner + markers.arm_x, corner - markers.arm_y * target.columns};
}

int MarkersNeeded(const Target& target) {
  return target.first_marker +
         ((target.columns + 1) * (target.rows + 1) + (target.old_layout ? 1 : 0)) / 2;
}

std::vector<bool> MarkerCellsAt(const Target& target, int column, int row) {
  const int id = MarkerIdAt(target, column, row);
  if (id >= target.dictionary.size) return {};
  std::vector<bool> black = MarkerCells(target.dictionary, id);
  const int across = target.dictionary.bits + 2;
  for (auto line = black.begin(); target.mirrored && line != black.end(); line += across)
    std::reverse(line, line + across);
  return black;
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

std::vector<Symmetry> RotationalSymmetries(const Target& target) {
  std::vector<Symmetry> symmetries;
  for (int quarters = 0; quarters < 4; ++quarters) {
    if (std::optional<Symmetry> symmetry = AsSymmetry(target, {0, 0, quarters * kPi / 2})) {
      symmetries.push_back(std::move(*symmetry));
    }
  }
  return symmetries;
}

int NearestSymmetry(const std::vector<Symmetry>& symmetries, const Pose& camera_from_target,
                    const Matrix3d& rotation) {
  // trace(A^T B) = 1 + 2 cos(the angle between the rotations A and B).
  const auto likeness = [&](const Symmetry& symmetry) {
    return rotation.cwiseProduct(camera_from_target.rotation * symmetry.motion.rotation.transpose())
        .sum();
  };
  return static_cast<int>(std::ranges::max_element(symmetries, {}, likeness) - symmetries.begin());
}

std::optional<Symmetry> TargetFlip(const Target& target) { return AsSymmetry(target, {kPi, 0, 0}); }

View Renumbered(View view, const Symmetry& symmetry) {
  for (ImagePoint& point : view) point.id = symmetry.new_id[point.id];
  return view;
}

}  // namespace ghostboard
