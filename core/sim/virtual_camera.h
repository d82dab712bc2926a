#pragma once

#include <opencv2/core/mat.hpp>

#include <map>
#include <optional>
#include <vector>

#include "core/base/random.h"
#include "core/geometry/field_of_view.h"
#include "core/sim/backdrop.h"
#include "core/sim/plate_cover.h"
#include "core/sim/tile_blur.h"
#include "core/sim/true_rig.h"
#include "core/target/pattern.h"

namespace ghostboard {

class SpecklePlate;

struct ImagingOptions {
  double blur_px = kSharpBlurPx;  ///< The lens's Gaussian blur, where it is in focus.
  double noise = 1.5;             ///< The sensor's, in 8-bit grey levels.
  double exposure = 1;            ///< 1 puts the plate's white at about 85 % of full scale.
  double lighting_ratio = 1.3;    ///< Of the brightest corner of the image to the darkest.
  double ink = 0.08;              ///< Reflectances. Swap them for light marks on a dark plate.
  double paper = 0.88;
  Backdrop backdrop = Backdrop::kClutter;
  bool sixteen_bit = false;
};

/// Photographs a target. Each pixel's ray goes through the lens model to the plate, so an edge is
/// where the model says to a few thousandths of a pixel, and a detector can be tested against it.
class VirtualCamera {
 public:
  /// An ideal lens, sharp at every depth, and an exact target.
  VirtualCamera(const Camera& camera, const Target& target, const ImagingOptions& options,
                std::uint64_t seed);
  /// One camera of a rig with flaws. The seed is that of the noise and the backdrop.
  VirtualCamera(const TrueRig& truth, int side, const ImagingOptions& options, std::uint64_t seed);

  /// A reflectance for each pixel, instead of the options' backdrop.
  void SetBackdrop(cv::Mat1f backdrop) { backdrop_ = std::move(backdrop); }
  /// Where the backdrop shows solids that may hide the target, as PlateCover takes them.
  void SetSolids(cv::Mat1f depths_mm) { cover_.SetSolids(std::move(depths_mm)); }

  /// The backdrop with a specimen before it, to be set as the backdrop.
  [[nodiscard]] cv::Mat1f WithSpecimen(const SpecklePlate& plate,
                                       const Pose& camera_from_plate) const;

  /// A grey image with fresh noise.
  cv::Mat Photograph(const Shot& of_front);
  /// Of the target at rest and without flex. With no pose, of the backdrop alone.
  cv::Mat Photograph(const std::optional<Pose>& camera_from_target);

 private:
  VirtualCamera(const Camera& camera, const WaveField& lens_field, const Target& target,
                const ImagingOptions& options, std::uint64_t seed);

  /// The pixels that the plate may cover with its blur.
  [[nodiscard]] cv::Rect Footprint(const Shot& shot) const;
  /// How far the image of a point of the target moves during the exposure.
  [[nodiscard]] Vector2d TravelPx(const Shot& shot, const Vector3d& point) const;
  /// `shot` has the face that is seen at z = 0.
  void PaintPlate(const Shot& shot, bool on_back, cv::Rect area, cv::Mat1f& scene) const;
  void DefocusAndSmear(const Shot& shot, cv::Rect area, cv::Mat1f& scene);
  cv::Mat Expose(cv::Rect area, const cv::Mat1f& scene);

  Camera camera_;
  FieldOfView field_;
  Target target_;
  Pattern pattern_;
  std::optional<TrueTarget> print_;  ///< Empty for an exact target.
  Defocus defocus_;
  PlateCover cover_;
  std::map<int, BlurKernel> discs_;  ///< Those used so far, by their radius in steps.
  ImagingOptions options_;
  Random random_;
  cv::Mat2f rays_;  ///< x / z and y / z of each pixel, with one more row and column.
  cv::Mat1f backdrop_;
  std::vector<float> light_across_;  ///< The lighting is the product of these two.
  std::vector<float> light_down_;
  std::vector<float> noise_;  ///< Each row of each frame takes a random stretch of it.
};

}  // namespace ghostboard
