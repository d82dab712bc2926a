#pragma once

#include <Eigen/Geometry>

#include <vector>

#include "core/geometry/view.h"
#include "core/target/aruco_dictionary.h"

namespace ghostboard {

enum class TargetKind {
  kChessboard,
  kDots,  ///< The DIC target: a square grid of dots, three of them hollow.
  kCharuco,
  kCircles,
  kAsymmetricCircles,  ///< Circles two pitches apart, every other row shifted by one.
};

/// The three hollow dots form an L. Its corner is counted from 0 at the lower left dot, and its
/// arms run right and up from there, in steps.
struct DotMarkers {
  int column = 0;
  int row_from_bottom = 0;
  int arm_x = 0;
  int arm_y = 0;

  bool operator==(const DotMarkers&) const = default;
};

/// A calibration target as it was drawn. Its frame has the origin at the first point, x along a
/// row, y down the columns and z into the plate, away from the cameras. Points count row by row.
struct Target {
  TargetKind kind = TargetKind::kChessboard;
  /// Of points: a chessboard's and a ChArUco board's are its inner corners. Both are 0 for a dot
  /// target whose layout is still to be read from images.
  int columns = 0;
  int rows = 0;
  double pitch_mm = 0;

  double dot_mm = 0;  ///< The diameter of dots and circles. 0 until it is known.
  DotMarkers markers{};

  double marker_mm = 0;  ///< The side of a ChArUco marker.
  ArucoDictionary dictionary{};
  /// The first square holds a marker, as OpenCV drew boards with an even number of rows before 4.6.
  bool old_layout = false;
  int first_marker = 0;  ///< The id in the first light square.
  /// The board is the mirror image of the one described, as on the back of a two-sided one.
  bool mirrored = false;
  /// Of a board that has its mirror image on the back. The points there follow those of the front.
  double thickness_mm = 0;

  bool operator==(const Target&) const = default;
  /// On one face.
  [[nodiscard]] int PointCount() const { return columns * rows; }
  [[nodiscard]] bool IsTwoSided() const { return thickness_mm > 0; }
  [[nodiscard]] int IdCount() const { return (IsTwoSided() ? 2 : 1) * PointCount(); }
  [[nodiscard]] bool HasDots() const {
    return kind != TargetKind::kChessboard && kind != TargetKind::kCharuco;
  }
  /// Marks on it tell which point is which, so it may run off the image.
  [[nodiscard]] bool IsCoded() const {
    return kind == TargetKind::kDots || kind == TargetKind::kCharuco;
  }
};

Vector3d TargetPoint(const Target& target, int id);
std::vector<Vector3d> TargetPoints(const Target& target);
Vector3d TargetCentre(const Target& target);

/// Whether the camera sees the print on the back of a two-sided board.
bool ShowsBack(const Target& target, const Pose& camera_from_target);
/// Those on the face that is turned to the camera. A plate with one print has them either way.
std::vector<int> IdsFacing(const Target& target, const Pose& camera_from_target);
/// The pose or, if a two-sided board's z would then point against `away`, that of the board turned
/// over in the same place.
Pose WithFrontTo(const Vector3d& away, const Target& target, const Pose& pose);

/// The printed area.
Eigen::AlignedBox2d PatternBounds(const Target& target);

/// The part of it that has to be in the image for the target to be detected.
Eigen::AlignedBox2d RequiredBounds(const Target& target);

/// The same target at another size.
Target Scaled(Target target, double factor);

/// How much of a square is blank beside each of its edges: 0.5 on a plain chessboard.
inline double BlankShare(const Target& target) {
  return (1 - target.marker_mm / target.pitch_mm) / 2;
}
/// From a point to its nearest neighbour.
double PointSpacingMm(const Target& target);
/// The corner of the L, the end of its x arm and the end of its y arm. None on other targets.
std::vector<int> HollowDotIds(const Target& target);

/// Squares count from the one above and to the left of the first corner. This gives a square's
/// column in the board's description, and back.
inline int UnmirroredColumn(const Target& target, int column) {
  return target.mirrored ? target.columns - column : column;
}
inline bool IsDarkSquare(const Target& target, int column, int row) {
  return ((UnmirroredColumn(target, column) + row) % 2 == 0) != target.old_layout;
}
/// Of the marker in a ChArUco board's light square.
inline int MarkerIdAt(const Target& target, int column, int row) {
  return target.first_marker + (row * (target.columns + 1) + UnmirroredColumn(target, column)) / 2;
}
/// One more than the board's last id.
int MarkersNeeded(const Target& target);
/// Which cells of that marker are black, row by row, its border included. Empty if the dictionary
/// ends before it.
std::vector<bool> MarkerCellsAt(const Target& target, int column, int row);

/// Points round a box in the plane z = 0, clockwise from its first corner, `per_edge` to an edge.
std::vector<Vector3d> Outline(const Eigen::AlignedBox2d& box, int per_edge);

/// A motion that takes the target's points onto each other, so that a detector or an operator may
/// as well number them that way.
struct Symmetry {
  Pose motion;
  std::vector<int> new_id;  ///< Point `id` lands on point `new_id[id]`.
};

/// The symmetries that are rotations in the target's plane, the identity first.
std::vector<Symmetry> RotationalSymmetries(const Target& target);

/// The index of the symmetry under whose numbering a pose comes nearest to the given rotation.
int NearestSymmetry(const std::vector<Symmetry>& symmetries, const Pose& camera_from_target,
                    const Matrix3d& rotation);

/// A symmetry that turns the target over, if it has one.
std::optional<Symmetry> TargetFlip(const Target& target);

/// The same pixels under their new ids. If the view had the pose P, it now has P * motion^-1.
View Renumbered(View view, const Symmetry& symmetry);

}  // namespace ghostboard
