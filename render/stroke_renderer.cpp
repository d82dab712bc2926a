#include "render/stroke_renderer.h"

#include "shaders.h"

namespace ghostboard {

Stroke StrokeBetween(const Vector2d& from, const Vector2d& to, const Colour& colour, float width) {
  return {.ends = glm::vec4(from.x(), from.y(), to.x(), to.y()), .colour = colour, .width = width};
}

StrokeRenderer::StrokeRenderer()
    : program_({shaders::kStrokeVert}, {shaders::kStrokeFrag}),
      instances_({4, 4, 1}, VertexArray::Step::kPerInstance) {
  static_assert(sizeof(Stroke) == 9 * sizeof(float));
}

void StrokeRenderer::Draw(const Viewport& viewport, std::span<const Stroke> strokes,
                          float halo_px) {
  viewport.Activate();
  instances_.Upload(strokes);
  program_.Use();
  program_.Set("clip_from_pixel", viewport.ClipFromPixel());
  program_.Set("viewport_px", glm::vec2(viewport.width, viewport.height));
  // All halos first, so that none covers a line.
  if (halo_px != 0) {
    program_.Set("halo_px", halo_px);
    instances_.DrawQuads();
  }
  program_.Set("halo_px", 0.0F);
  instances_.DrawQuads();
}

}  // namespace ghostboard
