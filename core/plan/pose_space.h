#pragma once

#include <optional>
#include <vector>

#include "core/base/random.h"
#include "core/geometry/field_of_view.h"
#include "core/plan/reach.h"

namespace ghostboard {

/// A pose in coordinates that run from about -1 to 1 across the reach: sideways and down from the
/// middle of the common view, depth, tilt about two axes, and roll.
using Placement = Vector6d;

/// The poses within reach. The best poses lie on its boundary (at the image's edge, tilted as far
/// as allowed), so a search needs to slide along it: Realise moves a placement onto the boundary
/// rather than refusing it.
class PoseSpace {
 public:
  PoseSpace(const Rig& rig, const Target& target, const Reach& reach);

  [[nodiscard]] bool Allows(const Pose& left_from_target) const;

  /// Pulls the placement towards an untilted target in the middle until it is allowed, and gives
  /// its pose. Empty if even that is out of reach at this depth and roll.
  std::optional<Pose> Realise(Placement& placement) const;

  /// A placement drawn so that most land on the boundary.
  static Placement RandomPlacement(Random& random);

 private:
  struct Slice {
    Vector2d middle = Vector2d::Zero();     ///< As x / z and y / z in the left camera.
    Vector2d half_size = Vector2d::Zero();  ///< Likewise.
  };

  [[nodiscard]] Slice SliceAt(double depth_fraction) const;
  /// Shortens the placement's tilt to what both cameras allow there.
  Pose ToPose(Placement& placement) const;
  [[nodiscard]] bool InView(const Pose& left_from_target) const;

  Rig rig_;
  Reach reach_;
  double pitch_mm_;
  Vector3d centre_;
  std::vector<Vector3d> outline_;
  std::vector<Vector3d> corners_;
  Stereo<FieldOfView> fields_;
  std::vector<Slice> slices_;
};

}  // namespace ghostboard
