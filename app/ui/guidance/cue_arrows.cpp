#include "app/ui/guidance/cue_arrows.h"

#include <cmath>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// A right-handed turn about `axis`, between two angles from `middle`.
void AddArc(const Vector3d& centre, const Vector3d& axis, const Vector3d& middle,
            Interval sweep_deg, double thickness, Mesh& mesh) {
  constexpr int kSteps = 24;
  std::vector<Vector3d> path;
  for (int step = 0; step <= kSteps; ++step) {
    path.emplace_back(
        centre + RotationFromVector(axis * Radians(sweep_deg.At(1.0 * step / kSteps))) * middle);
  }
  AddArrow(path, thickness, mesh);
}

}  // namespace

Mesh CueArrows(Motion motion, const Target& target, const Pose& camera_from_target,
               Matrix3d camera_from_room, bool from_behind) {
  const Vector3d centre = camera_from_target * TargetCentre(target);
  if (from_behind) {
    // From behind the specimen, all is the other way round but for what goes along or about the
    // upright.
    camera_from_room *= Vector3d(-1, 1, -1).asDiagonal();
    motion.sign *= motion.axis == motion_axis::kDown || motion.axis == motion_axis::kTurn ? 1 : -1;
  }
  // The arrows are drawn in shares of this.
  const double size = 0.5 * PatternBounds(target).sizes().minCoeff();
  const double thickness = 0.06 * size;
  // Right, down and away as this camera's image has them, so that no arrow is seen end on.
  const Matrix3d axes = RotationBetween(camera_from_room.col(2), centre) * camera_from_room;
  const Vector3d away = axes.col(2);

  Mesh mesh;
  if (!motion.IsRotation() && motion.axis != motion_axis::kAway) {
    const Vector3d along = motion.sign * size * axes.col(motion.axis);
    AddArrow(std::array<Vector3d, 2>{centre - 0.6 * along, centre + 0.4 * along}, 1.3 * thickness,
             mesh);
  } else if (motion.axis == motion_axis::kAway) {
    // Coming closer makes the target grow.
    for (const Vector2d& corner :
         {Vector2d(1, 1), Vector2d(-1, 1), Vector2d(-1, -1), Vector2d(1, -1)}) {
      const Vector3d out = size * axes.leftCols<2>() * corner.normalized();
      AddArrow(motion.sign < 0 ? std::array<Vector3d, 2>{centre + 0.25 * out, centre + 0.7 * out}
                               : std::array<Vector3d, 2>{centre + out, centre + 0.55 * out},
               thickness, mesh);
    }
  } else if (motion.axis == motion_axis::kRoll) {
    AddArc(centre, motion.sign * away, -0.65 * size * axes.col(1), {-125, 100}, 1.2 * thickness,
           mesh);
  } else {
    // The axis leans towards the viewer, or the ring would be seen edge on. The head stops on the
    // near side, where it is seen side on.
    const Vector3d hinge = axes.col(motion.axis - motion_axis::kTilt);
    constexpr double kLeanDeg = 28;
    const double lean = Radians(motion.axis == motion_axis::kTilt ? kLeanDeg : -kLeanDeg);
    const Vector3d axis = std::cos(lean) * hinge + std::sin(lean) * away;
    AddArc(centre, motion.sign * axis,
           0.7 * size * (std::sin(lean) * hinge - std::cos(lean) * away), {-150, 20},
           1.3 * thickness, mesh);
  }
  return mesh;
}

}  // namespace ghostboard
