#pragma once

#include "core/observe/shots.h"

namespace ghostboard {

/// The set with the frames of its recordings that are worth calibrating from as its pairs, and
/// findings that name them and any offset between the recordings.
///
/// The target is tracked through every frame. Those that are sharp and still are grouped into
/// poses, of which the planner's criterion takes enough to do nearly as well as all would. Where
/// tracking finds too little, the set's own sample of frames is left for a closer search. Throws
/// InputError if no rig explains the two recordings.
ImageSet PickFrames(ImageSet set, const Target& target, const std::vector<ImageSize>& sizes,
                    const Progress& progress);

}  // namespace ghostboard
