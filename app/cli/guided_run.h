#pragma once

#include <memory>
#include <string_view>

#include "app/ui/screen_options.h"
#include "app/ui/window.h"
#include "core/guide/pipeline.h"

// What `guide` and `demo` share.

namespace ghostboard {

/// `given`, or a new folder here that is named after the time.
Path WorkspaceFolder(const Path& given, std::string_view prefix);

/// Guides until the window is closed or the program is interrupted, then prints the calibration.
/// Null if the operator left before there was one. Throws InputError if the source failed, or if a
/// result could not be saved.
std::shared_ptr<const Calibration> RunGuided(Window& window, FrameSource& source,
                                             Workspace& workspace, PipelineOptions options,
                                             const ScreenOptions& screen);

}  // namespace ghostboard
