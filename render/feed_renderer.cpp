#include "render/feed_renderer.h"

#include <glm/matrix.hpp>

#include <algorithm>

#include "shaders.h"

namespace ghostboard {

FeedRenderer::FeedRenderer()
    : plain_({shaders::kFeedVert}, {shaders::kFeedFrag}),
      shrunk_({shaders::kFeedVert}, {"#define SHRUNK\n", shaders::kFeedFrag}) {}

void FeedRenderer::Upload(const PixelRows& pixels) {
  if (pixels.first == nullptr) return;
  const bool grey = pixels.channels == 1;
  const GLenum format = grey ? GL_RED : pixels.channels == 3 ? GL_BGR : GL_BGRA;
  const ImageSize size = pixels.size;
  BindSmoothTexture(texture_);
  if (size != size_ || pixels.channels != channels_) {
    glTexImage2D(GL_TEXTURE_2D, 0, grey ? GL_R8 : GL_RGBA8, size.width, size.height, 0, format,
                 GL_UNSIGNED_BYTE, nullptr);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_G, grey ? GL_RED : GL_GREEN);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_B, grey ? GL_RED : GL_BLUE);
  }
  size_ = size;
  channels_ = pixels.channels;
  step_px_ = pixels.step_px;
  origin_px_ = pixels.origin_px;

  // Fresh storage each time, so that the driver never waits for the last frame's transfer.
  const std::ptrdiff_t row_bytes = std::ptrdiff_t{size.width} * channels_;
  glBindBuffer(GL_PIXEL_UNPACK_BUFFER, staging_.Id());
  glBufferData(GL_PIXEL_UNPACK_BUFFER, row_bytes * size.height, nullptr, GL_STREAM_DRAW);
  if (auto* staged =
          static_cast<std::uint8_t*>(glMapBuffer(GL_PIXEL_UNPACK_BUFFER, GL_WRITE_ONLY))) {
    for (int row = 0; row < size.height; ++row)
      std::copy_n(pixels.first + row * pixels.stride_bytes, row_bytes, staged + row * row_bytes);
    glUnmapBuffer(GL_PIXEL_UNPACK_BUFFER);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, size.width, size.height, format, GL_UNSIGNED_BYTE,
                    nullptr);
  }
  glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
}

void FeedRenderer::Draw(const Viewport& viewport, float brightness, bool mark_clipped) const {
  if (channels_ == 0) return;
  // Texel i covers [i, i + 1] / texels, so texture = ((pixel - origin) / step + 0.5) / texels.
  const glm::vec2 texels(size_.width, size_.height);
  const glm::vec2 scale = 1.0F / (static_cast<float>(step_px_) * texels);
  const glm::vec2 offset = static_cast<float>(0.5 - origin_px_ / step_px_) / texels;
  const glm::mat3 texture_from_pixel{scale.x, 0, 0, 0, scale.y, 0, offset.x, offset.y, 1};
  const auto shrink = static_cast<float>(viewport.image.Longest() / step_px_ /
                                         std::max({viewport.width, viewport.height, 1}));

  viewport.Activate();
  glDisable(GL_BLEND);
  // Texels to a pixel of the screen, beyond which four taps are averaged. An image that was reduced
  // has been filtered already, and takes more shrinking.
  const float most_shrink = step_px_ > 1 ? 1.35F : 1.05F;
  // From a pixel's centre to its taps, each way, in pixels of the screen.
  constexpr float kTapOffset = 0.33F;
  constexpr float kStripesInHeight = 40;
  const Program& program = shrink > most_shrink ? shrunk_ : plain_;
  program.Use();
  program.Set("texture_from_clip", texture_from_pixel * glm::inverse(viewport.ClipFromPixel()));
  program.Set("spread", kTapOffset * shrink / texels);
  program.Set("brightness", brightness);
  program.Set("stripe_px",
              mark_clipped ? static_cast<float>(viewport.height) / kStripesInHeight : 0.0F);
  BindSmoothTexture(texture_);
  glBindVertexArray(no_vertices_.Id());
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

}  // namespace ghostboard
