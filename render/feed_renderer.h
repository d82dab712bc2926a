#pragma once

#include "render/canvas.h"
#include "render/gl_objects.h"

namespace ghostboard {

/// Someone else's 8-bit pixels: grey, BGR or BGRA.
struct PixelRows {
  const std::uint8_t* first = nullptr;
  ImageSize size;
  int channels = 1;
  std::size_t stride_bytes = 0;
  /// Pixel i of these lies at origin_px + i * step_px of the camera's image.
  double step_px = 1;
  double origin_px = 0;
};

/// One camera's latest image.
class FeedRenderer {
 public:
  FeedRenderer();

  void Upload(const PixelRows& pixels);
  /// Fills the viewport, once there has been an upload.
  /// Clipped parts can be marked with stripes.
  void Draw(const Viewport& viewport, float brightness, bool mark_clipped = false) const;

 private:
  Program plain_;
  Program shrunk_;
  GlObject staging_{GlKind::kBuffer};
  GlObject no_vertices_{GlKind::kVertexArray};
  GlObject texture_{GlKind::kTexture};
  ImageSize size_;
  int channels_ = 0;
  double step_px_ = 1;
  double origin_px_ = 0;
};

}  // namespace ghostboard
