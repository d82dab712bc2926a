#include "render/feed_renderer.h"

#include "shaders.h"

namespace ghostboard {

FeedRenderer::FeedRenderer() : program_({shaders::kFeedVert}, {shaders::kFeedFrag}) {}

void FeedRenderer::Upload(const PixelRows& pixels) {
  const bool grey = pixels.channels == 1;
  const GLenum format = grey ? GL_RED : pixels.channels == 3 ? GL_BGR : GL_BGRA;
  BindSmoothTexture(texture_);
  if (pixels.size != size_ || pixels.channels != channels_) {
    size_ = pixels.size;
    channels_ = pixels.channels;
    glTexImage2D(GL_TEXTURE_2D, 0, grey ? GL_R8 : GL_RGBA8, size_.width, size_.height, 0, format,
                 GL_UNSIGNED_BYTE, nullptr);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_G, grey ? GL_RED : GL_GREEN);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_B, grey ? GL_RED : GL_BLUE);
  }
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  glPixelStorei(GL_UNPACK_ROW_LENGTH, static_cast<GLint>(pixels.stride_bytes) / pixels.channels);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, size_.width, size_.height, format, GL_UNSIGNED_BYTE,
                  pixels.first);
  glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
}

void FeedRenderer::Draw(const Viewport& viewport, float brightness) const {
  viewport.Activate();
  glDisable(GL_BLEND);
  program_.Use();
  program_.Set("mirrored", viewport.mirrored);
  program_.Set("brightness", brightness);
  BindSmoothTexture(texture_);
  glBindVertexArray(no_vertices_.Id());
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

}  // namespace ghostboard
