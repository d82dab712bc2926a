#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/capture/frame_source.h"

namespace ghostboard {

struct SourceOptions {
  /// A camera's number or device, a video file, or a GStreamer pipeline.
  std::string left;
  /// Likewise. If it is empty or the same as `left`, that one holds both views side by side.
  std::string right;
  std::optional<ImageSize> camera_size;  ///< To ask of V4L2 cameras.
};

/// Throws InputError if a source cannot be opened or gives no frame.
std::unique_ptr<FrameSource> OpenSource(const SourceOptions& options);

}  // namespace ghostboard
