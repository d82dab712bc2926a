#pragma once

#include <memory>
#include <string>

#include "core/capture/stream.h"

namespace ghostboard {

// Each of these reads a first frame, and throws InputError if there is none.

std::unique_ptr<Stream> OpenVideo(const std::string& path);

/// A GStreamer pipeline. One that does not end in an appsink is given one.
std::unique_ptr<Stream> OpenPipeline(const std::string& pipeline);

}  // namespace ghostboard
