#pragma once

#include <optional>
#include <vector>

#include "core/target/target.h"

// The first relative pose, from the pose of the target in each camera. The right view of a
// symmetric target may be numbered from another corner than the left. No rule about one image can
// settle that, since a camera may be upside down; agreement between pairs does.

namespace ghostboard {

/// camera_from_target in each of two cameras, if it saw the target.
using ViewPoses = Stereo<std::optional<Pose>>;

struct RelativeStart {
  Pose right_from_left;
  /// The typical pair's disagreement with it, in radians and in shares of the target's distance.
  double disagreement = 0;
  double least_disagreement = 0;  ///< That which a third of the pairs are within.
  int pair_count = 0;
};

/// The relative pose that most pairs agree on. Empty if no pair was seen by both cameras.
std::optional<RelativeStart> StartRelativePose(const Target& target,
                                               const std::vector<ViewPoses>& poses);

/// The index into `symmetries` that numbers a pair's right view as its left one is.
int RightViewSymmetry(const std::vector<Symmetry>& symmetries, const Pose& right_from_left,
                      const Stereo<Pose>& poses);

/// n, if the right camera's image i + n clearly belongs with the left camera's image i; else 0.
int SequenceOffset(const Target& target, const std::vector<ViewPoses>& poses);

}  // namespace ghostboard
