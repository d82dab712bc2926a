#pragma once

#include <optional>
#include <vector>

#include "core/base/random.h"
#include "core/plan/sightlines.h"

namespace ghostboard {

/// A pose that two cameras see, or the only one.
struct Placement {
  CameraPair cameras = kSides;
  /// From about -1 to 1 across the reach: sideways and down from the middle of their common view,
  /// depth, tilt about two axes, and roll.
  Vector6d at = Vector6d::Zero();
  /// Where each begins in `at`.
  static constexpr int kPosition = 0;
  static constexpr int kDepth = 2;
  static constexpr int kTilt = 3;
  static constexpr int kRoll = 5;

  bool operator==(const Placement&) const = default;
};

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
  Placement RandomPlacement(Random& random) const;

  /// How many pairs of cameras can be shown the target.
  [[nodiscard]] int PairCount() const { return Count(stations_); }

 private:
  struct Slice {
    Vector2d middle = Vector2d::Zero();     ///< As x / z and y / z in the first camera.
    Vector2d half_size = Vector2d::Zero();  ///< Likewise.
  };

  /// Where the target is held for one pair of cameras.
  struct Station {
    CameraPair cameras;
    Pose rig_from_first;
    Interval depth_mm;
    std::vector<Slice> slices{};
    Stereo<double> faces{1, 1};  ///< -1 for a camera that is to see the back of a two-sided board.
    /// Half a turn about the upright, if the target has to face away from camera 0.
    Matrix3d about_turn = Matrix3d::Identity();

    [[nodiscard]] Vector3d Position(const Vector6d& at) const;
  };

  [[nodiscard]] Station StationOf(CameraPair cameras, const Target& target) const;
  /// Shortens the tilt to what both cameras allow there.
  Pose ToPose(const Station& station, Vector6d& at) const;
  [[nodiscard]] bool InView(const Station& station, const Pose& left_from_target) const;

  Rig rig_;
  Reach reach_;
  Sightlines sightlines_;
  Vector3d centre_;
  std::vector<Station> stations_;
};

}  // namespace ghostboard
