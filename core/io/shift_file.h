#pragma once

#include "core/geometry/image_shift.h"
#include "core/io/files.h"

// A stored pair's shift lies beside its images, in the pair's own folder.

namespace ghostboard {

/// Throws InputError.
void WriteShift(const Path& pair_folder, const PairShift& shift);
/// No shift at all if the folder holds none. Throws InputError if it cannot be read.
PairShift ReadShift(const Path& pair_folder);
bool HasShift(const Path& pair_folder);

}  // namespace ghostboard
