#pragma once

#include "core/observe/image_observations.h"

namespace ghostboard {

/// Reads mrcal's corner table: a header `# filename x y level`, then each image's points, row by
/// row of the target. A point at level L has weight 2^-L; one whose level is negative or "-" is
/// left out, and a single row of "-" is an image without a target.
/// The names tell the cameras, unless there is a shell pattern for each. One size serves them all.
/// Throws InputError.
Reading ReadCornerTable(const Path& path, const Target& target, std::vector<ImageSize> image_sizes,
                        const std::vector<std::string>& patterns = {});

}  // namespace ghostboard
