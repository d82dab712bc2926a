#include "core/image/video_loader.h"

namespace ghostboard {

// Here it is a part of the program: its few decoders bring no libraries to load.
const VideoLibrary& LoadVideoLibrary() { return *GhostboardVideoLibrary(); }

}  // namespace ghostboard
