#include "render/canvas.h"

#include <epoxy/gl.h>

#include <glm/gtc/type_ptr.hpp>

#include <algorithm>

namespace ghostboard {

void Viewport::Activate() const {
  glViewport(x, y, width, height);
  glEnable(GL_BLEND);
  glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
}

glm::mat3 Viewport::ClipFromPixel() const {
  const Eigen::Matrix3f clip =
      (Eigen::Scaling(1.0, -1.0) * orientation.ShownFromPixel(image)).matrix().cast<float>();
  return glm::make_mat3(clip.data());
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
