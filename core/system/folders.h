#pragma once

#include "core/system/disk.h"

// In place of std::filesystem's, which under MinGW cannot tell a forbidden folder from a broken
// one, nor take \\server\share for a folder.

namespace ghostboard {

struct FolderEntry {
  Path name;
  bool is_folder = false;  ///< Or a link to one.
};

/// In no order, and without what Windows keeps there for itself. After an error, as far as it came.
std::vector<FolderEntry> ReadFolder(const Path& folder, std::error_code& error);

bool IsFolder(const Path& path);

/// With its parents, unless it is there.
std::error_code MakeFolder(const Path& path);

}  // namespace ghostboard
