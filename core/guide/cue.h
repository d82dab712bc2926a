#pragma once

#include <optional>
#include <string>

#include "core/geometry/rig.h"

namespace ghostboard {

/// Where the operator is. One who faces the cameras has left and right the other way round, and
/// is shown mirrored feeds, so that a cue and the screen always agree.
enum class Standing { kBehindCameras, kFacingCameras };

/// The six ways to move a target, as seen from behind the cameras: along right, down and away, and
/// about the same three axes (right-handed).
inline constexpr int kMotionAxes = 6;

/// Their places in a Vector6d.
namespace motion_axis {
inline constexpr int kRight = 0;
inline constexpr int kDown = 1;
inline constexpr int kAway = 2;
inline constexpr int kTilt = 3;
inline constexpr int kTurn = 4;
inline constexpr int kRoll = 5;
}  // namespace motion_axis

constexpr bool IsRotationAxis(int axis) { return axis >= motion_axis::kTilt; }

/// One thing to do. Left, right and clockwise are the operator's own.
enum class CueKind {
  kMoveRight,
  kMoveLeft,
  kMoveDown,
  kMoveUp,
  kMoveAway,
  kMoveCloser,
  kTiltTopCloser,
  kTiltBottomCloser,
  kTurnRightEdgeCloser,
  kTurnLeftEdgeCloser,
  kRollClockwise,
  kRollAnticlockwise,
  kShowTarget,
  kShowWhole,
  kTooBright,
  kBlurred,
  kHoldStiller,
  kHoldStill,
  kCaptureNow,  ///< In place, with automatic capture off.
  kSaveNow,     ///< In place and still, for another program to capture.
  kSweep,
  kNone,
};

struct Cue {
  CueKind kind = CueKind::kShowTarget;
  double amount = 0;  ///< In mm or degrees, rounded as it is shown. 0 if it is not known.

  bool operator==(const Cue&) const = default;
  /// The target is where it should be.
  [[nodiscard]] bool IsInPlace() const {
    return kind == CueKind::kHoldStill || kind == CueKind::kCaptureNow || kind == CueKind::kSaveNow;
  }
  /// The images are not good enough to keep.
  [[nodiscard]] bool IsAboutImages() const {
    return kind == CueKind::kTooBright || kind == CueKind::kBlurred ||
           kind == CueKind::kHoldStiller;
  }
};

struct Motion {
  int axis = 0;
  double sign = 1;

  [[nodiscard]] bool IsRotation() const { return IsRotationAxis(axis); }
  bool operator==(const Motion&) const = default;
};

/// Facing the cameras swaps left and right, and with them the sense of a turn and of a roll.
double SignFor(int axis, Standing standing);

/// The cue for a motion by `amount` mm or degrees.
Cue MotionCue(Motion motion, double amount, Standing standing);

/// The motion that a cue asks for, if it asks for one.
std::optional<Motion> MotionOf(CueKind kind, Standing standing);

/// "Tilt the top edge to the cameras".
std::string CueWords(CueKind kind);
/// The same, where only those of so many cameras are meant.
std::string CueWords(CueKind kind, CameraSet cameras, int camera_count);
/// "12°", "35 mm", or nothing.
std::string CueAmount(const Cue& cue);

}  // namespace ghostboard
