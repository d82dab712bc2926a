#include "core/guide/cue.h"

#include <fmt/core.h>

#include <array>
#include <cmath>

namespace ghostboard {
namespace {

struct AxisCues {
  CueKind along;
  CueKind against;
};

constexpr std::array<AxisCues, kMotionAxes> kAxisCues = {{
    {CueKind::kMoveRight, CueKind::kMoveLeft},
    {CueKind::kMoveDown, CueKind::kMoveUp},
    {CueKind::kMoveAway, CueKind::kMoveCloser},
    {CueKind::kTiltTopCloser, CueKind::kTiltBottomCloser},
    {CueKind::kTurnRightEdgeCloser, CueKind::kTurnLeftEdgeCloser},
    {CueKind::kRollClockwise, CueKind::kRollAnticlockwise},
}};

/// To two figures at most, and to no less than a degree or a tenth of a millimetre.
double Rounded(double amount, bool is_rotation) {
  if (amount <= 0) return 0;
  double step = is_rotation || amount >= 3 ? 1 : 0.1;
  if (!is_rotation && amount >= 30) step = amount >= 100 ? 10 : 5;
  return std::max(step, step * std::round(amount / step));
}

}  // namespace

double SignFor(int axis, Standing standing) {
  const bool mirrored =
      axis == motion_axis::kRight || axis == motion_axis::kTurn || axis == motion_axis::kRoll;
  return mirrored && standing == Standing::kFacingCameras ? -1 : 1;
}

Cue MotionCue(Motion motion, double amount, Standing standing) {
  const bool along = motion.sign * SignFor(motion.axis, standing) > 0;
  return {along ? kAxisCues[motion.axis].along : kAxisCues[motion.axis].against,
          Rounded(amount, motion.IsRotation())};
}

std::optional<Motion> MotionOf(CueKind kind, Standing standing) {
  for (int axis = 0; axis < kMotionAxes; ++axis) {
    if (kind == kAxisCues[axis].along) return Motion{axis, SignFor(axis, standing)};
    if (kind == kAxisCues[axis].against) return Motion{axis, -SignFor(axis, standing)};
  }
  return std::nullopt;
}

std::string CueWords(CueKind kind) {
  switch (kind) {
    case CueKind::kMoveRight:
      return "Move right";
    case CueKind::kMoveLeft:
      return "Move left";
    case CueKind::kMoveDown:
      return "Move down";
    case CueKind::kMoveUp:
      return "Move up";
    case CueKind::kMoveAway:
      return "Move away from the cameras";
    case CueKind::kMoveCloser:
      return "Move closer to the cameras";
    case CueKind::kTiltTopCloser:
      return "Tilt the top edge to the cameras";
    case CueKind::kTiltBottomCloser:
      return "Tilt the bottom edge to the cameras";
    case CueKind::kTurnRightEdgeCloser:
      return "Turn the right edge to the cameras";
    case CueKind::kTurnLeftEdgeCloser:
      return "Turn the left edge to the cameras";
    case CueKind::kRollClockwise:
      return "Rotate clockwise";
    case CueKind::kRollAnticlockwise:
      return "Rotate anticlockwise";
    case CueKind::kShowTarget:
      return CueWords(kind, SetOf(kSides), 2);
    case CueKind::kShowWhole:
      return "Bring the whole target into both views";
    case CueKind::kTooBright:
      return "Too bright";
    case CueKind::kBlurred:
      return "Blurred";
    case CueKind::kHoldStiller:
      return "Hold it steadier";
    case CueKind::kHoldStill:
      return "Hold still";
    case CueKind::kCaptureNow:
      return "Press Space to capture";
    case CueKind::kSaveNow:
      return "Capture in your camera program";
    case CueKind::kSweep:
      return "Sweep out the free space";
    case CueKind::kNone:
      break;
  }
  return {};
}

std::string CueWords(CueKind kind, CameraSet cameras, int camera_count) {
  const std::string names =
      camera_count > 2 ? CameraNames(cameras) : EnoughCamerasText(camera_count);
  if (kind == CueKind::kShowTarget) return "Show the target to " + names;
  if (kind != CueKind::kShowWhole || camera_count == 2) return CueWords(kind);
  return camera_count == 1 ? "Bring the whole target into view"
                           : "Show all of the target to " + names;
}

std::string CueAmount(const Cue& cue) {
  const std::optional<Motion> motion = MotionOf(cue.kind, Standing::kBehindCameras);
  if (!motion || cue.amount <= 0) return {};
  return fmt::format("{:g}{}", cue.amount, motion->IsRotation() ? "°" : " mm");
}

}  // namespace ghostboard
