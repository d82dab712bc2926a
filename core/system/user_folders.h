#pragma once

#include "core/system/disk.h"

// Where a user's own files go. None need exist yet.

namespace ghostboard {

Path HomeFolder();
Path ConfigFolder();
Path DataFolder();
Path FolderForTemporaryFiles();

}  // namespace ghostboard
