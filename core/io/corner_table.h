#pragma once

#include "core/io/image_observations.h"

namespace ghostboard {

/// Reads mrcal's corner table: a header `# filename x y level`, then each image's points, row by
/// row of the target. A point at level L has weight 2^-L; one whose level is negative or "-" is
/// left out, and a single row of "-" is an image without a target. Throws InputError.
Reading ReadCornerTable(const Path& path, const Target& target,
                        const Stereo<ImageSize>& image_sizes);

}  // namespace ghostboard
