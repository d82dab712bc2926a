#pragma once

#include <vector>

#include "core/geometry/rig.h"

namespace ghostboard {

/// One target point as one camera saw it.
struct ImagePoint {
  int id = 0;  ///< Its index among the target's points.
  Vector2d pixel = Vector2d::Zero();
  double weight = 1;                         ///< A point with twice the usual noise has weight 0.5.
  Vector2d removed_bias = Vector2d::Zero();  ///< What has been subtracted from the detected pixel.
  bool kept = true;                          ///< An outlier is not.

  [[nodiscard]] double WeightInFit() const { return kept ? weight : 0; }
};

/// The target in one image, each id at most once. Empty if the target was not found.
using View = std::vector<ImagePoint>;

/// A target point that both cameras saw, and that is kept in both.
struct Match {
  int id = 0;
  Stereo<Vector2d> pixels;
};

std::vector<Match> Matches(const PerCamera<View>& views, CameraPair pair = kSides);

template <typename Point>
int PointCount(const PerCamera<std::vector<Point>>& views) {
  int count = 0;
  for (const std::vector<Point>& view : views) count += Count(view);
  return count;
}

inline bool SeenBy(CameraSet cameras, const PerCamera<View>& views) {
  return Includes(CamerasWith(views), cameras);
}

}  // namespace ghostboard
