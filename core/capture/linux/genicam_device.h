#pragma once

#include <functional>

#include "core/capture/linux/aravis.h"
#include "core/capture/stream.h"

namespace ghostboard {

/// Streams from the camera that `open` gives, now and after every fault. A camera forgets its
/// settings when it loses power, so it is given those of the first connection again. When the
/// stream ends, it is put back as it was found.
/// Throws InputError if the camera cannot do what is asked.
std::unique_ptr<Stream> StreamFromAravis(const std::string& name,
                                         std::function<Owned<ArvCamera>()> open,
                                         const CameraSettings& settings);

}  // namespace ghostboard
