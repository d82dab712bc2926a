#pragma once

#include "core/files/files.h"
#include "core/geometry/image_shift.h"

// A stored pair's shift lies beside its images, in the pair's own folder.

namespace ghostboard {

/// Throws InputError.
void WriteShift(const Path& pair_folder, const PairShift& shift, int camera_count);
/// By the image's name, so that it may be given as another camera's. No shift at all if its folder
/// holds none for it. Throws InputError if it cannot be read.
ImageShift ShiftOfImage(const Path& image);
bool HasShift(const Path& pair_folder);

}  // namespace ghostboard
