#pragma once

#include <optional>

#include "core/geometry/camera.h"
#include "core/solve/effects.h"

namespace ghostboard {

/// What holds of one intrinsic of any real camera: near-square pixels, a principal point in or near
/// the image, and distortion of a plausible size. It is so weak that a sound set of views does not
/// feel it; with a degenerate set it gives large sigmas instead of a singular matrix.
struct TermPrior {
  double mean = 0;
  double sigma = 0;
  std::optional<Effect> effect{};  ///< Whose size narrows it.
  bool in_denominator = false;
};

/// Whether a ratio fy / fx is one that only binning or a line sensor gives. The prior does not pull
/// such pixels towards square.
inline bool IsFarFromSquare(double aspect) {
  constexpr double kMostAspect = 1.25;
  return std::abs(std::log(aspect)) > std::log(kMostAspect);
}

/// `index` is that of the intrinsic. The prior of fy is on its difference from fx.
TermPrior PriorOfTerm(const Camera& camera, int index);

inline constexpr std::array kFieldEffects = {Effect::kWideField, Effect::kMiddleField,
                                             Effect::kFineField, Effect::kRadialField};

/// The covariance of a camera's field, x terms and then y terms, from one of those at 1 px.
///
/// Three are random fields of different lengths, whose sizes together set how rough the whole is.
/// The last stands for the radial terms that the lens model leaves out.
Eigen::MatrixXd FieldPrior(ImageSize size, Effect effect);

}  // namespace ghostboard
