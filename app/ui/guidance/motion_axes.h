#pragma once

// Values of Motion::axis.

namespace ghostboard {

inline constexpr int kAlongDown = 1;
inline constexpr int kAlongAway = 2;
inline constexpr int kAboutRight = 3;
inline constexpr int kAboutDown = 4;
inline constexpr int kAboutAway = 5;

}  // namespace ghostboard
