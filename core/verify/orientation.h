#pragma once

#include "core/verify/verify_images.h"

namespace ghostboard {

/// Marks that are nearer give no length worth having.
inline constexpr double kNearestMarksPx = 10;

struct OrientOptions {
  /// The baseline, or else the distance between the marks.
  double length_mm = 0;
  std::optional<Stereo<Vector2d>> marks{};  ///< Two pixels of camera 0's first image.
  double length_sigma = kPrintScaleSigma;   ///< As a share of it.
  /// Where the cameras stood before. It decides only between poses that fit equally well.
  std::optional<Pose> earlier{};
  MatchingOptions matching{};
  int most_pairs = 12;
};

struct Oriented {
  LoadedRig loaded;  ///< With its digest and its findings.
  double stereo_angle_sigma_deg = 0;
  EpipolarCheck epipolar;
};

/// The relative pose of two cameras whose intrinsics are known, from pairs of a speckled specimen,
/// which may move from pair to pair. Throws InputError if the images do not match.
Oriented Orient(const LoadedRig& intrinsics, const ImageSet& images, const OrientOptions& options);

/// The same from each pair's matches.
Oriented OrientByMatches(const LoadedRig& intrinsics,
                         const std::vector<std::vector<PixelPair>>& pairs,
                         const OrientOptions& options);

}  // namespace ghostboard
