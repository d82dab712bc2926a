#pragma once

#include <functional>

#include "core/detect/detector.h"
#include "core/image/image_file.h"
#include "core/pairing/image_set.h"

namespace ghostboard {

/// Called after each image, one call at a time.
using Progress = std::function<void(int done, int total)>;

/// One camera's image of one pair, and what became of it.
struct ImageShot {
  int pair = 0;
  int side = 0;
  std::string name;  ///< For messages.
  std::optional<ImageSize> size;
  std::string problem;  ///< Why it was skipped.
  Detection detection;
};

/// From the files' headers. Throws InputError if an image is past the size limit.
std::vector<ImageShot> ListShots(const ImageSet& set);

/// The size of most of a camera's images. The others are marked as skipped. Throws InputError if
/// none can be read.
ImageSize SettleSize(std::vector<ImageShot>& shots, int side);

/// A recording's frame is the nearest whole one. Throws InputError.
cv::Mat ReadShot(const ImageSet& set, const ImagePair& pair, int side,
                 Shades shades = Shades::kAsStored);

/// Detects precisely in those that are not skipped, on all cores, with one image in memory for
/// each.
void DetectInShots(const ImageSet& set, const Target& target, std::vector<ImageShot>& shots,
                   const Progress& progress = {});

/// Between frames, a target that moves by more than this share of the image has jumped: the frames
/// are separate poses, and say nothing of its speed.
inline constexpr double kFrameJumpShare = 0.02;

/// The points of two successive frames at that share of the way between them. Empty if the frames
/// are too unlike for that.
std::optional<View> ViewBetween(const View& first, const View& second, double share,
                                double farthest_px);

}  // namespace ghostboard
