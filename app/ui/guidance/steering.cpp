#include "app/ui/guidance/steering.h"

#include <fmt/core.h>

#include <cmath>

namespace ghostboard {
namespace {

/// What moves the target along or about one of a Motion's axes.
struct AxisControls {
  Key positive;
  Key negative;
  const char* by_mouse;
};
constexpr std::array<AxisControls, kMotionAxes> kControls = {{
    {Key::kRightArrow, Key::kLeftArrow, "drag"},
    {Key::kDownArrow, Key::kUpArrow, "drag"},
    {Key::kMinus, Key::kPlus, "scroll"},
    {Key::kI, Key::kK, "drag with the right button"},
    {Key::kL, Key::kJ, "drag with the right button"},
    {Key::kPeriod, Key::kComma, "scroll with Shift"},
}};

/// One tap of a key: about half of what alignment allows.
Vector6d TapSize() { return (Vector6d() << 0.012, 0.012, 0.025, 2, 2, 2.5).finished(); }
/// Of a key that is held down.
constexpr double kTapsPerSecond = 22;

}  // namespace

Vector6d GamepadVelocity(const Gamepad& pad) {
  constexpr double kDeadZone = 0.15;
  constexpr double kFullPushTapsPerSecond = 1.5 * kTapsPerSecond;
  // Sticks do not return to exactly zero, and fine moves need a gentle start.
  const auto shaped = [](double value) {
    return std::copysign(Square(std::max(std::abs(value) - kDeadZone, 0.0) / (1 - kDeadZone)),
                         value);
  };
  Vector6d push;
  push << pad.left_stick, pad.triggers.x() - pad.triggers.y(), -pad.right_stick.y(),
      pad.right_stick.x(), pad.bumpers;
  return kFullPushTapsPerSecond * push.unaryExpr(shaped).cwiseProduct(TapSize());
}

Vector6d ReadSteering(Ui& ui, float feed_px) {
  constexpr double kHeldAfterS = 0.25;
  constexpr float kLongestFrameS = 0.1F;
  const ImGuiIO& io = ImGui::GetIO();
  const double seconds = std::min(io.DeltaTime, kLongestFrameS);
  const auto taps_of = [&](Key key) {
    double count = ui.window.HeldS(key) > kHeldAfterS ? kTapsPerSecond * seconds : 0;
    while (ui.Pressed(key)) ++count;
    return count;
  };
  Vector6d taps;
  for (int axis = 0; axis < kMotionAxes; ++axis)
    taps[axis] = taps_of(kControls[axis].positive) - taps_of(kControls[axis].negative);
  if (!io.WantCaptureMouse)
    taps[io.KeyShift ? motion_axis::kRoll : motion_axis::kAway] -= io.MouseWheel;
  Vector6d motion = taps.cwiseProduct(TapSize());

  const Vector2d drag = Vector2d(io.MouseDelta.x, io.MouseDelta.y) / feed_px;
  const auto dragging = [&](int button) {
    return !io.WantCaptureMouse && io.MouseDown[button] && io.MouseDownDuration[button] > 0;
  };
  constexpr double kDegreesAcrossFeed = 150;
  if (dragging(ImGuiMouseButton_Left)) motion.head<2>() += drag;
  if (dragging(ImGuiMouseButton_Right))
    motion.segment<2>(motion_axis::kTilt) += kDegreesAcrossFeed * Vector2d(drag.y(), -drag.x());
  if (const std::optional<Gamepad> pad = Window::FirstGamepad())
    motion += seconds * GamepadVelocity(*pad);
  return motion;
}

std::string SteeringHint(CueKind kind) {
  const std::optional<Motion> motion = MotionOf(kind, Standing::kBehindCameras);
  if (!motion) return {};
  const AxisControls& controls = kControls[motion->axis];
  return fmt::format("Press {}, or {}",
                     KeyName(motion->sign > 0 ? controls.positive : controls.negative),
                     controls.by_mouse);
}

}  // namespace ghostboard
