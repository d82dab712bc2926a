#pragma once

#include <string>

#include "app/ui/theme.h"

// All text goes through these, and none of it is ever read as a format.

namespace ghostboard {

/// In window coordinates, from the top left.
struct Box {
  float left = 0;
  float top = 0;
  float right = 0;
  float bottom = 0;

  [[nodiscard]] float Width() const { return right - left; }
  [[nodiscard]] float Height() const { return bottom - top; }
  [[nodiscard]] ImVec2 At(float across, float down) const {
    return {left + across * Width(), top + down * Height()};
  }
};

ImVec2 TextSize(const ImFont* font, const std::string& text, float wrap_width = 0);

/// Draws beneath ImGui's windows, shrunk if it is wider than `max_width`. Returns its width.
float DrawText(const ImFont* font, ImVec2 at, const Colour& colour, const std::string& text,
               float max_width = 1e6F);

/// Text on a rounded plate. `pivot` is the plate's point, as shares of its size, that lies at `at`.
void DrawLabel(const Theme& theme, const ImFont* font, ImVec2 at, ImVec2 pivot,
               const Colour& colour, const std::string& text, float max_width);

/// These lay out inside an ImGui window.
void Paragraph(ImFont* font, const Colour& colour, const std::string& text);
/// A button that also names its key. Returns whether it was clicked.
bool KeyButton(const Theme& theme, const std::string& label, const std::string& key,
               bool enabled = true);

}  // namespace ghostboard
