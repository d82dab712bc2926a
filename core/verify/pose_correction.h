#pragma once

#include "core/verify/epipolar_check.h"

namespace ghostboard {

struct PoseCorrection {
  Rig rig;
  double turn_deg = 0;  ///< The larger of the two cameras' turns.
  int held = 0;         ///< Of the five ways that they can turn, those that stay as they were.
  EpipolarCheck after;
  /// The rig turned by one sigma more in each of those ways. A turn that the matches cannot show is
  /// taken to be as large as those that they do.
  std::vector<Rig> within_a_sigma;
};

/// Turns each camera about its own centre so that the matches lie on their epipolar curves. The
/// lenses and the baseline's length stay.
///
/// Some turns barely move those curves: behind long lenses, a change of the stereo angle most of
/// all. A hundredth of a pixel of lens error would then pass for a turn that spoils the scale. So a
/// turn is made only if, were all of the matches' error systematic, it would still be fixed to
/// 0.1 mrad, to a fifth of the rest of the bump, or to a third of its own size.
PoseCorrection CorrectPose(const Rig& rig, std::span<const PixelPair> matches);

}  // namespace ghostboard
