#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/files/files.h"
#include "core/geometry/rig.h"

namespace ghostboard {

/// A point's pixel in each camera that saw it.
using MatchRow = PerCamera<std::optional<Vector2d>>;

/// Reads rows of u0,v0,u1,v1 and so on for each camera, separated by commas, semicolons, tabs or
/// spaces. Lines of text before them are passed over; if one names those columns, they may stand
/// anywhere among others. Throws InputError.
std::vector<MatchRow> ReadMatchTable(const Path& path, int cameras = 2);

struct PointTable {
  /// x_mm,y_mm,z_mm,epipolar_px, with a row for each match. It is empty where there is no point.
  /// Of more than two cameras, the epipolar error is that of the two which disagree most.
  std::string csv;
  int unseen = 0;         ///< Rows that only one camera saw, or none.
  int not_meeting = 0;    ///< Rows whose rays do not meet in front of the cameras.
  int outside_image = 0;  ///< Rows that were triangulated, though a pixel lies outside its image.
  int mismatched = 0;     ///< And those whose epipolar error is over this:
  static constexpr double kMostEpipolarPx = 3;
};
PointTable TriangulateTable(const Rig& rig, const std::vector<MatchRow>& rows);

}  // namespace ghostboard
