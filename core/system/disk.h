#pragma once

#include <filesystem>
#include <memory>
#include <string_view>
#include <system_error>
#include <vector>

// What std::filesystem lacks, or gets wrong under MinGW: it takes \\server\share for \server\share,
// follows no links, and rounds times to the second. As text, a path is UTF-8 on every system.

namespace ghostboard {

using Path = std::filesystem::path;

/// Creates or overwrites a file, and waits until it is on the disk.
std::error_code WriteAndSync(const Path& path, std::string_view bytes);
/// Renames a file or a folder in one step, over a file that is there, and waits for the disk.
std::error_code RenameAndSync(const Path& from, const Path& to);

bool MayWrite(const Path& file);
/// A device or a pipe, such as /dev/stdout or NUL.
bool IsDevice(const Path& path);

struct FileVersion {
  std::uintmax_t bytes = 0;
  std::filesystem::file_time_type changed{};  ///< At the disk's own resolution.
};
FileVersion VersionOf(const Path& path, std::error_code& error);

Path FullPath(const Path& path);
/// A path as a user types it in the folder `base`: from the root, and without "." and "..".
Path TypedPath(const Path& path, const Path& base);
/// From the root, with the links followed as far as it exists.
Path RealPath(const Path& path);
/// The roots, if there are several: "C:\", "D:\".
std::vector<Path> Drives();

/// Makes a folder with a new name in `parent`, for this user alone.
Path CreatePrivateFolder(const Path& parent, std::error_code& error);

/// Keeps other Ghostboards from locking a folder, until it or the program ends, however that ends.
class FolderLock {
 public:
  virtual ~FolderLock() = default;
};
/// Null if another has it. Where a disk has no locks, everyone gets one.
std::unique_ptr<FolderLock> LockFolder(const Path& folder);

}  // namespace ghostboard
