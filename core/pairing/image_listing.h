#pragma once

#include <string>
#include <vector>

#include "core/files/files.h"

namespace ghostboard {

// Which images or recordings a folder or a pattern holds. These throw InputError.

/// Images or recordings, never both.
struct Listing {
  Path root;
  std::vector<std::string> names;
  bool recorded = false;
  std::vector<std::string> of_other_kind{};
};

/// The folder and those below it, for so many cameras.
Listing ListFolder(const Path& folder, int cameras = 1);
/// A folder, one file or a shell pattern.
Listing ListSource(const std::string& source);

/// Up to `most` images in a folder and below it, but for hidden ones, as relative paths in no
/// order.
std::vector<std::string> ListImages(const Path& folder, int most);

void RequireWithinLimit(int pair_count, const std::string& where);

}  // namespace ghostboard
