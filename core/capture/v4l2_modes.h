#pragma once

#include "core/capture/v4l2_node.h"

namespace ghostboard {

/// The modes to try in turn, each with the one rate to ask for, if any. Uncompressed frames come
/// first unless they are slow. Throws InputError if no mode has what is asked.
std::vector<V4l2Mode> RankModes(const std::string& name, const std::vector<V4l2Mode>& modes,
                                const CameraSettings& settings);

}  // namespace ghostboard
