#pragma once

#include <functional>

#include "core/io/image_set.h"
#include "core/solve/observations.h"

namespace ghostboard {

/// Observations, and what there is to say about the files that they came from.
struct Reading {
  Observations observations;
  std::vector<Finding> findings;
};

/// Called after each image, one call at a time.
using Progress = std::function<void(int done, int total)>;

/// Detects the target in every image, on all cores, with one image in memory for each. An image
/// that cannot be read, or whose size is not its camera's, is skipped and named.
/// Throws InputError if an image is past the size limit, or if the images show another target.
Reading ObserveImages(const ImageSet& set, const Target& target, const Progress& progress = {});

}  // namespace ghostboard
