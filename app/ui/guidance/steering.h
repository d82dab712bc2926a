#pragma once

#include "app/ui/widgets/ui.h"
#include "core/guide/cue.h"

// Moving a virtual target by hand. A motion is along and about the operator's own axes, in widths
// of the view and in degrees.

namespace ghostboard {

inline constexpr const char* kSteeringHelp =
    "Mouse: drag to move, right-drag to tilt, scroll for distance, Shift-scroll to rotate\n"
    "Keys: arrows move, plus and minus for distance, I J K L tilt, comma and full stop rotate\n"
    "Gamepad: left stick moves, right stick tilts, triggers for distance, bumpers rotate";

/// In a second.
Vector6d GamepadVelocity(const Gamepad& pad);

/// What the keys, the mouse and a gamepad have asked for since the last frame. `feed_px` is the
/// width of the view on the screen.
Vector6d ReadSteering(Ui& ui, float feed_px);

/// "Press Left arrow, or drag", for a motion cue.
std::string SteeringHint(CueKind kind);

}  // namespace ghostboard
