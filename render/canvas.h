#pragma once

#include <glm/mat3x3.hpp>
#include <glm/vec4.hpp>

#include <cstdint>
#include <vector>

#include "core/geometry/orientation.h"

namespace ghostboard {

using Colour = glm::vec4;

/// The part of the framebuffer that shows one camera's image.
struct Viewport {
  int x = 0;  ///< From the framebuffer's lower left corner.
  int y = 0;
  int width = 0;
  int height = 0;
  ImageSize image;
  Orientation orientation{};

  /// Directs drawing here, with blending on.
  void Activate() const;
  [[nodiscard]] glm::mat3 ClipFromPixel() const;
};

void ClearCanvas(ImageSize size, const Colour& colour);

/// What has been drawn so far, as rows of BGR bytes from the top.
std::vector<std::uint8_t> ReadCanvas(ImageSize size);

}  // namespace ghostboard
