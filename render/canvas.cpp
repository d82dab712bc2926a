#include "render/canvas.h"

#include <epoxy/gl.h>

#include <algorithm>

namespace ghostboard {

void Viewport::Activate() const {
  glViewport(x, y, width, height);
  glEnable(GL_BLEND);
  glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
}

glm::mat3 Viewport::ClipFromPixel() const {
  const float across = (mirrored ? -2.0F : 2.0F) / static_cast<float>(image.width);
  const float down = -2.0F / static_cast<float>(image.height);
  const Eigen::Vector2f centre = image.Centre().cast<float>();
  return {across, 0, 0, 0, down, 0, -across * centre.x(), -down * centre.y(), 1};
}

void ClearCanvas(ImageSize size, const Colour& colour) {
  glViewport(0, 0, size.width, size.height);
  glClearColor(colour[0], colour[1], colour[2], 1);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

std::vector<std::uint8_t> ReadCanvas(ImageSize size) {
  const std::ptrdiff_t stride = std::ptrdiff_t{3} * size.width;
  std::vector<std::uint8_t> pixels(stride * size.height);
  glPixelStorei(GL_PACK_ALIGNMENT, 1);
  glReadPixels(0, 0, size.width, size.height, GL_BGR, GL_UNSIGNED_BYTE, pixels.data());
  for (int row = 0; row < size.height / 2; ++row) {
    std::swap_ranges(pixels.begin() + row * stride, pixels.begin() + (row + 1) * stride,
                     pixels.end() - (row + 1) * stride);
  }
  return pixels;
}

}  // namespace ghostboard
