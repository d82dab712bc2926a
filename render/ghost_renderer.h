#pragma once

#include "core/target/target.h"
#include "render/canvas.h"
#include "render/gl_objects.h"
#include "render/meshes.h"

namespace ghostboard {

struct GhostStyle {
  Colour ink;
  Colour paper;
  Colour sides;
  Colour pin;  ///< The arrow along the normal.
};

/// Draws in 3D through a camera's own lens model, so that things lie on the pixels where that
/// camera would see them.
class GhostRenderer {
 public:
  GhostRenderer();

  /// A translucent slab that bears the target's pattern.
  void DrawGhost(const Viewport& viewport, const Camera& camera, const Target& target,
                 const Pose& camera_from_target, const GhostStyle& style);

  /// A lit mesh that is given in the camera's frame.
  void DrawSolid(const Viewport& viewport, const Camera& camera, const Mesh& mesh,
                 const Colour& colour);

 private:
  void Load(const Target& target);

  Target loaded_;
  Program face_program_;
  Program solid_program_;
  GlObject ink_distance_{GlKind::kTexture};
  VertexArray face_;
  VertexArray sides_;
  VertexArray pin_;
  VertexArray scratch_;
};

}  // namespace ghostboard
