#pragma once

#include <imgui.h>

#include <string>

#include "render/canvas.h"

namespace ghostboard {

namespace palette {
inline constexpr Colour kBackground{0.055F, 0.063F, 0.082F, 1};
inline constexpr Colour kPanel{0.102F, 0.114F, 0.145F, 1};
inline constexpr Colour kLine{0.22F, 0.24F, 0.30F, 1};
inline constexpr Colour kText{0.95F, 0.96F, 0.98F, 1};
inline constexpr Colour kMuted{0.64F, 0.68F, 0.75F, 1};
inline constexpr Colour kGhost{0.33F, 0.70F, 1.0F, 1};
inline constexpr Colour kArrow{1.0F, 0.86F, 0.16F, 1};  ///< Of cues and of residuals.
// These three rise in brightness too, for those who cannot tell red from green.
inline constexpr Colour kFar{0.94F, 0.24F, 0.22F, 1};
inline constexpr Colour kNear{1.0F, 0.68F, 0.13F, 1};
inline constexpr Colour kAligned{0.42F, 1.0F, 0.62F, 1};
}  // namespace palette

struct Font {
  ImFont* face = nullptr;
  float size_px = 0;

  /// Until ImGui::PopFont.
  void Push() const {
#if IMGUI_VERSION_NUM < 19200
    ImGui::PushFont(face);
#else
    ImGui::PushFont(face, size_px);
#endif
  }
};

/// Sizes are given for a 1920x1080 window and multiplied by `scale`.
struct Theme {
  float scale = 0;
  Font cue{};
  Font heading{};
  Font body{};
  Font small{};

  [[nodiscard]] float Px(float at_1080p) const { return scale * at_1080p; }
};

/// In steps, so that dragging a window's edge does not rebuild the fonts at every pixel.
float ScaleFor(int width, int height);

/// Replaces ImGui's fonts and style.
Theme LoadTheme(float scale);

/// From 0 when far off to 1 when aligned, for an error in tolerances.
float Closeness(double misalignment);
/// Red through amber, and green once aligned.
Colour AlignmentColour(double misalignment);

inline Colour Faded(Colour colour, float alpha) {
  colour[3] = alpha;
  return colour;
}
inline ImVec4 ToImGui(const Colour& colour) { return {colour[0], colour[1], colour[2], colour[3]}; }
inline ImU32 Packed(const Colour& colour) {
  return ImGui::ColorConvertFloat4ToU32(ToImGui(colour));
}

}  // namespace ghostboard
