#pragma once

#include "core/observe/shots.h"

// What target a set of images shows, set against what was said of it.

namespace ghostboard {

struct RecognisedImage {
  cv::Mat grey;
  Detection detection;  ///< As RecogniseTarget gives it.
};

/// Of a few of the left images, one that shows the design that most of them do, and the most of it.
/// Its image is empty if none can be read.
RecognisedImage RecogniseInImages(const ImageSet& set);

/// Throws InputError if the shots mostly show another target than the one described, or one that
/// overfills the view, or none. Another is suggested only once it has been found with that spec.
void RequireRightTarget(const ImageSet& set, const std::vector<ImageShot>& shots,
                        const Target& target);

/// Says what the images added to the description of the target, or corrected in it. `marks` is
/// NumberByMarks' result.
std::vector<Finding> TargetFindings(const Target& given, Target settled,
                                    std::span<const Detection> detections, int marks);

}  // namespace ghostboard
