#pragma once

#include <optional>

#include "core/files/files.h"
#include "core/geometry/rig.h"

namespace ghostboard {

/// One version of a file.
struct FileStamp {
  Path path;
  std::string version;  ///< Its size and its time of change.

  auto operator<=>(const FileStamp&) const = default;
};

/// The two files of another program that a pair was copied from.
using PairOrigin = Stereo<FileStamp>;

// As pair-origin.json in a pair's folder. These throw InputError.
void WriteOrigin(const Path& pair_folder, const PairOrigin& origin);
/// Empty if it has none.
std::optional<PairOrigin> ReadOrigin(const Path& pair_folder);
void RemoveOrigin(const Path& pair_folder);

}  // namespace ghostboard
