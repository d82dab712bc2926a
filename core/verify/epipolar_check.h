#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/geometry/rig.h"

namespace ghostboard {

/// One point of the scene, in both images.
using PixelPair = Stereo<Vector2d>;

/// The distance of each right-hand match from its left partner's epipolar curve.
struct EpipolarCheck {
  std::vector<PixelPair> matches;
  std::vector<double> errors_px;  ///< Signed.
  double rms_px = 0;
  double mean_px = 0;     ///< Unsigned.
  double offset_px = 0;   ///< The signed mean.
  double scatter_px = 0;  ///< The standard deviation about it.
  /// The RMS of the part that varies smoothly over the image. That is the calibration's; the rest
  /// is the noise of matching.
  double systematic_px = 0;
};

/// Leaves out the matches where a lens model has no ray.
EpipolarCheck CheckEpipolar(const Rig& rig, std::span<const PixelPair> matches);

/// The mean signed error in square cells of the left image, row by row.
struct EpipolarMap {
  ImageSize cells;
  double cell_px = 1;
  std::vector<std::optional<double>> errors_px;
};

EpipolarMap MapEpipolar(const EpipolarCheck& check, ImageSize image, int cells_on_longer_side);

}  // namespace ghostboard
