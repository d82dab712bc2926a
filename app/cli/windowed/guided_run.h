#pragma once

#include <string_view>

#include "app/ui/window/shell.h"
#include "core/guide/pipeline.h"

// What the commands with a window share.

namespace ghostboard {

/// `given`, or a new folder here that is named after the time.
Path WorkspaceFolder(const Path& given, std::string_view prefix);

/// Closes the window, and says where its recording is.
void CloseWindow(Shell& shell, const ShellOptions& options);

/// Prints a guided run's calibration and closes the window. Returns whether there was one. Throws
/// if the source failed, or if a result could not be saved.
bool ConcludeRun(Shell& shell, const ShellOptions& options, const Snapshot& last,
                 const Path& workspace);

}  // namespace ghostboard
