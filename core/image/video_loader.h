#pragma once

#include "core/video/video_library.h"

namespace ghostboard {

/// From beside the program, or from where it is installed. Throws InputError if it is in neither.
const VideoLibrary& LoadVideoLibrary();

}  // namespace ghostboard
