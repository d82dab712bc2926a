#pragma once

#include <functional>
#include <optional>
#include <string>

#include "app/ui/window/shell.h"
#include "core/pairing/image_set.h"

// Small screens that ask or tell one thing.

namespace ghostboard {

void Tell(Shell& shell, const std::string& heading, const std::string& text);

/// False too if the window is closing.
bool Confirm(Shell& shell, const std::string& heading, const std::string& text,
             const std::string& yes, const std::string& no);

/// Runs a job on another thread while the window stays alive, and rethrows what it throws.
/// `progress` is asked for a line to show.
void Wait(Shell& shell, const std::string& heading, const std::function<void()>& job,
          const std::function<std::string()>& progress = {});

/// Runs an action, and tells what went wrong under that heading. Returns whether all went well.
bool Attempt(Shell& shell, const std::string& failure, const std::function<void()>& action);

/// An output folder need not exist yet.
enum class PathKind { kFolder, kOutputFolder, kExistingFile, kNewFile };

/// Empty if the user backs out. A new file that would replace one is confirmed first.
std::optional<Path> ChoosePath(Shell& shell, const std::string& heading, PathKind kind,
                               const Path& start);

/// A folder's pairs. If its names do not pair up, it asks whether the images are side by side, or
/// of one camera. Throws InputError.
ImageSet FindImages(Shell& shell, const Path& folder);

/// Asks where to, and writes the bytes there. Returns where, unless the user backed out.
std::optional<Path> SaveAs(Shell& shell, const std::string& heading, const Path& suggestion,
                           const std::string& bytes);

}  // namespace ghostboard
