#pragma once

#include "core/geometry/camera.h"
#include "render/canvas.h"
#include "render/gl_objects.h"
#include "render/meshes.h"

namespace ghostboard {

struct GhostStyle {
  /// A tilted pane shades from one to the other.
  Colour nearer;
  Colour farther;
  Colour sides;
};

/// Draws in 3D through a camera's own lens model, so that things lie on the pixels where that
/// camera would see them.
class GhostRenderer {
 public:
  GhostRenderer();

  /// A translucent slab behind a box of the target's plane. It is plain: a pattern would beat with
  /// the real one.
  void DrawGhost(const Viewport& viewport, const Camera& camera, const Eigen::AlignedBox2d& pane,
                 const Pose& camera_from_target, const GhostStyle& style);

  /// A lit mesh that is given in the camera's frame.
  void DrawSolid(const Viewport& viewport, const Camera& camera, const Mesh& mesh,
                 const Colour& colour);

 private:
  Eigen::AlignedBox2d loaded_;
  Program face_program_;
  Program solid_program_;
  VertexArray face_;
  VertexArray sides_;
  VertexArray scratch_;
};

}  // namespace ghostboard
