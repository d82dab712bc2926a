#pragma once

#include <span>
#include <vector>

#include "render/canvas.h"
#include "render/gl_objects.h"

namespace ghostboard {

/// A straight line with round ends, between two pixels of a camera's image. Equal ends make a dot.
struct Stroke {
  glm::vec4 ends;
  Colour colour;
  float width = 1;  ///< In pixels of the screen.
};

Stroke StrokeBetween(const Vector2d& from, const Vector2d& to, const Colour& colour, float width);

/// Smooth, wide lines, which core OpenGL does not have.
class StrokeRenderer {
 public:
  StrokeRenderer();

  /// A dark halo keeps the lines visible on any image.
  void Draw(const Viewport& viewport, std::span<const Stroke> strokes, float halo_px);

 private:
  Program program_;
  VertexArray instances_;
};

}  // namespace ghostboard
