#pragma once

#include "core/video/video_library.h"

namespace ghostboard {

VideoFacts ProbeVideo(const std::string& path, const VideoLimits& limits);
std::unique_ptr<VideoFrames> DecodeVideo(const std::string& path, const VideoLimits& limits);

}  // namespace ghostboard
