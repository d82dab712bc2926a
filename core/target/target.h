#pragma once

#include <Eigen/Geometry>

#include <vector>

#include "core/geometry/view.h"

namespace ghostboard {

enum class TargetKind { kChessboard };

/// A calibration target as it was drawn. Its frame has the origin at the first point, x along a
/// row, y down the columns and z into the plate, away from the cameras. Points count row by row.
struct Target {
  TargetKind kind = TargetKind::kChessboard;
  int columns = 0;  ///< Of points: a chessboard's are its inner corners.
  int rows = 0;
  double pitch_mm = 0;

  bool operator==(const Target&) const = default;
  [[nodiscard]] int PointCount() const { return columns * rows; }
};

std::vector<Vector3d> TargetPoints(const Target& target);
Vector3d TargetCentre(const Target& target);

/// The printed area, all of which has to be in the image for the target to be detected.
Eigen::AlignedBox2d PatternBounds(const Target& target);

/// Points round a box in the plane z = 0, clockwise from its first corner, `per_edge` to an edge.
std::vector<Vector3d> Outline(const Eigen::AlignedBox2d& box, int per_edge);

/// A motion that takes the target's points onto each other, so that a detector or an operator may
/// as well number them that way.
struct Symmetry {
  Pose motion;
  std::vector<int> new_id;  ///< Point `id` lands on point `new_id[id]`.
};

/// The turns in the target's plane that are symmetries, the identity first.
std::vector<Symmetry> TargetTurns(const Target& target);

/// The index of the turn under whose numbering a pose comes nearest to the given rotation.
int TurnTowards(const std::vector<Symmetry>& turns, const Pose& camera_from_target,
                const Matrix3d& rotation);

/// A symmetry that turns the target over, if it has one.
std::optional<Symmetry> TargetFlip(const Target& target);

/// The same pixels under their new ids. If the view had the pose P, it now has P * motion^-1.
View Renumbered(View view, const Symmetry& symmetry);

}  // namespace ghostboard
