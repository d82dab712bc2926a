#pragma once

#include <string>

#include "app/ui/widgets/theme.h"
#include "core/base/numbers.h"

// All text goes through these, and none of it is ever read as a format.

namespace ghostboard {

/// In window coordinates, from the top left.
struct Box {
  float left = 0;
  float top = 0;
  float right = 0;
  float bottom = 0;

  /// From any two opposite corners.
  static Box Between(ImVec2 a, ImVec2 b);

  [[nodiscard]] float Width() const { return right - left; }
  [[nodiscard]] float Height() const { return bottom - top; }
  [[nodiscard]] ImVec2 At(float across, float down) const {
    return {left + across * Width(), top + down * Height()};
  }
  [[nodiscard]] Box Inset(float by) const { return {left + by, top + by, right - by, bottom - by}; }
  /// Between two distances from its left, or from its top.
  [[nodiscard]] Box Columns(float from, float to) const {
    return {left + from, top, left + to, bottom};
  }
  [[nodiscard]] Box Rows(float from, float to) const { return {left, top + from, right, top + to}; }
  /// One cell of a grid.
  [[nodiscard]] Box Cell(int column, int row, int columns, int rows, float gap) const;
};

ImVec2 TextSize(const Font& font, const std::string& text, float wrap_width = 0);

/// Draws beneath ImGui's windows, shrunk if it is wider than `max_width`. Returns its width.
float DrawText(const Font& font, ImVec2 at, const Colour& colour, const std::string& text,
               float max_width = 1e6F);

/// `pivot` is the text's point, as shares of its size, that lies at `at`.
void DrawAligned(const Font& font, ImVec2 at, ImVec2 pivot, const Colour& colour,
                 const std::string& text);
void DrawWrapped(const Font& font, ImVec2 at, const Colour& colour, const std::string& text,
                 float width);
/// As much of the text's end as fits.
std::string Shortened(const Font& font, std::string text, float width);

/// Draws the path that the list has been given, and leaves it open.
void StrokePath(ImDrawList& list, const Colour& colour, float thickness);
void StrokeBox(ImDrawList& list, const Box& box, const Colour& colour, float thickness,
               float rounding = 0);

/// Clockwise from the top, in turns.
void DrawArc(ImVec2 centre, float radius, Interval turns, float thickness, const Colour& colour);
/// The arc that runs round a ring while work is going on.
void DrawSpinner(ImVec2 centre, float radius, float thickness);
/// A panel's ground with its heading. Returns the room below that.
Box DrawPlate(const Theme& theme, const Box& box, const std::string& heading);

/// Text on a rounded plate, placed as by DrawAligned. Returns the plate's height.
float DrawLabel(const Theme& theme, const Font& font, ImVec2 at, ImVec2 pivot, const Colour& colour,
                const std::string& text, float max_width);

/// These lay out inside an ImGui window.
void Paragraph(const Font& font, const Colour& colour, const std::string& text);
/// Returns whether it was clicked.
bool ListRow(int index, bool selected, const std::string& text, const Colour& colour);

}  // namespace ghostboard
