#pragma once

#include <opencv2/core/mat.hpp>

#include <functional>

#include "core/io/image_set.h"
#include "core/solve/observations.h"

namespace ghostboard {

/// Observations, and what there is to say about the files that they came from.
struct Reading {
  Observations observations;
  std::vector<Finding> findings;
};

/// The size of most of each camera's images, from their headers. Throws InputError if there is
/// none, or if an image is past the size limit.
Stereo<ImageSize> UsualImageSizes(const ImageSet& set);

/// One is empty where an image has no partner. Throws InputError.
Stereo<cv::Mat> ReadPair(const ImageSet& set, const ImagePair& pair);

/// Called after each image, one call at a time.
using Progress = std::function<void(int done, int total)>;

/// Detects the target in every image, on all cores, with one image in memory for each. An image
/// that cannot be read, or whose size is not its camera's, is skipped and named.
/// Throws InputError if an image is past the size limit, or if the images show another target.
Reading ObserveImages(const ImageSet& set, const Target& target, const Progress& progress = {});

}  // namespace ghostboard
