#pragma once

#include <vector>

#include "core/files/files.h"

namespace ghostboard {

enum class NewFolders { kRefused, kWillBeMade };

/// The one check on files that the user names for a result, made before any long work. Throws
/// InputError if one cannot be written or is named twice, or if it would replace one of `inputs`,
/// an image, a recording, or what a workspace keeps of its pairs. Empty paths are passed over.
void GuardOutputs(const std::vector<Path>& outputs, const std::vector<Path>& inputs = {},
                  NewFolders folders = NewFolders::kRefused);

/// The same for a video of the window, which may replace an earlier video.
void GuardVideoOutput(const Path& output, const std::vector<Path>& inputs = {});

}  // namespace ghostboard
