#pragma once

#include "core/detect/pixels/spline_image.h"
#include "core/sim/rig_presets.h"

namespace ghostboard {

/// A flat specimen, painted with speckles about five pixels across in a preset's cameras.
class SpecklePlate {
 public:
  /// It fills most of the common view when it is at Home().
  SpecklePlate(const RigPreset& preset, std::uint64_t seed);

  /// left_from_plate, where the preset's target has its home. The origin is the plate's middle.
  [[nodiscard]] const Pose& Home() const { return home_; }

  /// Empty beyond its edge.
  [[nodiscard]] std::optional<float> ReflectanceAt(const Vector2d& point_mm) const;

 private:
  Pose home_;
  ImageSize texels_;
  double texel_mm_;
  SplineImage field_;
};

}  // namespace ghostboard
