#include "app/ui/guidance/steering.h"

#include <fmt/core.h>

#include <cmath>

namespace ghostboard {
namespace {

/// One tap of a key: about half of what alignment allows.
Vector6d TapSize() { return (Vector6d() << 0.012, 0.012, 0.025, 2, 2, 2.5).finished(); }
constexpr double kTapsPerSecond = 22;

}  // namespace

Vector6d GamepadVelocity(const Gamepad& pad) {
  // Sticks do not return to exactly zero, and fine moves need a gentle start.
  const auto shaped = [](double value) {
    return std::copysign(Square(std::max(std::abs(value) - 0.15, 0.0) / 0.85), value);
  };
  Vector6d push;
  push << pad.left_stick, pad.triggers.x() - pad.triggers.y(), -pad.right_stick.y(),
      pad.right_stick.x(), pad.bumpers;
  return 1.5 * kTapsPerSecond * push.unaryExpr(shaped).cwiseProduct(TapSize());
}

Vector6d ReadSteering(Ui& ui, float feed_px) {
  constexpr double kHeldAfterS = 0.25;
  const ImGuiIO& io = ImGui::GetIO();
  const double seconds = std::min(io.DeltaTime, 0.1F);
  Vector6d taps = Vector6d::Zero();
  for (int index = 0; index < Count(kSteeringKeys); ++index) {
    double count =
        ui.window.HeldS(kSteeringKeys[index]) > kHeldAfterS ? kTapsPerSecond * seconds : 0;
    while (ui.Pressed(kSteeringKeys[index])) ++count;
    taps[index / 2] += index % 2 == 0 ? count : -count;
  }
  if (!io.WantCaptureMouse) taps[io.KeyShift ? 5 : 2] -= io.MouseWheel;
  Vector6d motion = taps.cwiseProduct(TapSize());

  const Vector2d drag = Vector2d(io.MouseDelta.x, io.MouseDelta.y) / feed_px;
  const auto dragging = [&](int button) {
    return !io.WantCaptureMouse && io.MouseDown[button] && io.MouseDownDuration[button] > 0;
  };
  constexpr double kDegreesAcrossFeed = 150;
  if (dragging(ImGuiMouseButton_Left)) motion.head<2>() += drag;
  if (dragging(ImGuiMouseButton_Right))
    motion.segment<2>(3) += kDegreesAcrossFeed * Vector2d(drag.y(), -drag.x());
  if (const std::optional<Gamepad> pad = Window::FirstGamepad())
    motion += seconds * GamepadVelocity(*pad);
  return motion;
}

std::string SteeringHint(CueKind kind) {
  const std::optional<Motion> motion = MotionOf(kind, Standing::kBehindCameras);
  if (!motion) return {};
  const Key key = kSteeringKeys[2 * motion->axis + (motion->sign > 0 ? 0 : 1)];
  constexpr std::array<const char*, kMotionAxes> kByMouse = {"drag",
                                                             "drag",
                                                             "scroll",
                                                             "drag with the right button",
                                                             "drag with the right button",
                                                             "scroll with Shift"};
  return fmt::format("Press {}, or {}", KeyName(key), kByMouse[motion->axis]);
}

}  // namespace ghostboard
