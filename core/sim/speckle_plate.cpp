#include "core/sim/speckle_plate.h"

#include <opencv2/imgproc.hpp>

namespace ghostboard {
namespace {

/// Smooth, with a standard deviation of 1.
cv::Mat1f RandomField(ImageSize size, std::uint64_t seed) {
  constexpr double kBlurTexels = 1.6;
  cv::Mat1f field(size.height, size.width);
  // A Gaussian blur of s divides white noise's deviation by 2 √π s.
  cv::RNG(seed + 1).fill(field, cv::RNG::NORMAL, 0, 2 * std::sqrt(kPi) * kBlurTexels);
  cv::GaussianBlur(field, field, {}, kBlurTexels);
  return field;
}

}  // namespace

SpecklePlate::SpecklePlate(const RigPreset& preset, std::uint64_t seed)
    : home_(HomePose(preset) * Pose{Matrix3d::Identity(), TargetCentre(preset.target)}),
      texels_{preset.rig.cameras[kLeft].size.width * 4 / 5,
              preset.rig.cameras[kLeft].size.height * 4 / 5},
      texel_mm_(home_.translation.z() / preset.rig.cameras[kLeft].fx),
      field_(RandomField(texels_, seed)) {}

std::optional<float> SpecklePlate::ReflectanceAt(const Vector2d& point_mm) const {
  const Vector2d texel = point_mm / texel_mm_ + texels_.Centre();
  if (!field_.Contains(texel)) return std::nullopt;
  return 0.48F + 0.4F * std::tanh(1.2F * field_.At(texel));
}

}  // namespace ghostboard
