#pragma once

#include <opencv2/core/mat.hpp>

#include "core/observe/shots.h"
#include "core/solve/observations.h"

namespace ghostboard {

/// Observations, and what there is to say about the files that they came from.
struct Reading {
  Observations observations;
  std::vector<Finding> findings;
  std::vector<ImagePair> sources{};  ///< The pairs of images, or the frames that were picked.
};

/// The size of most of each camera's images, from their headers. Throws InputError if there is
/// none, or if an image is past the size limit.
std::vector<ImageSize> UsualImageSizes(const ImageSet& set);

/// One is empty where an image has no partner. Throws InputError.
PerCamera<cv::Mat> ReadPair(const ImageSet& set, const ImagePair& pair);

/// Detects the target in every image, on all cores, with one image in memory for each. An image
/// that cannot be read, or whose size is not its camera's, is skipped and named.
/// Of recordings, it takes the frames that PickFrames does.
/// Throws InputError if an image is past the size limit, or if the images show another target.
Reading ObserveImages(const ImageSet& given, const Target& target, const Progress& progress = {});

}  // namespace ghostboard
