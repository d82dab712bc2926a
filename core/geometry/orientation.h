#pragma once

#include "core/base/numbers.h"
#include "core/geometry/camera.h"

namespace ghostboard {

/// How a camera's image is shown. The calibration is always of the sensor's own pixels.
struct Orientation {
  int quarter_turns = 0;  ///< Clockwise, from 0 to 3, to bring it upright.
  bool mirrored = false;  ///< After that, left for right.

  bool operator==(const Orientation&) const = default;

  /// Its columns are the room's right, down and away, in the camera.
  [[nodiscard]] Matrix3d CameraFromUpright() const {
    return RotationFromVector({0, 0, -kPi / 2 * quarter_turns}).array().round();
  }
  [[nodiscard]] ImageSize Shown(ImageSize size) const {
    return quarter_turns % 2 == 0 ? size : ImageSize{size.height, size.width};
  }
  /// Takes a pixel to the shown image, which runs from -1 to 1 rightwards and downwards.
  [[nodiscard]] Eigen::Affine2d ShownFromPixel(ImageSize size) const {
    Eigen::Affine2d shown = Eigen::Affine2d::Identity();
    shown.linear() = Vector2d(mirrored ? -1 : 1, 1).asDiagonal() *
                     CameraFromUpright().topLeftCorner<2, 2>().transpose() *
                     Vector2d(2.0 / size.width, 2.0 / size.height).asDiagonal();
    return shown.translate(-size.Centre());
  }
};

}  // namespace ghostboard
