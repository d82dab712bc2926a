#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "core/system/folders.h"

// Whole files in and out. Every failure throws InputError with the path and the system's reason.

namespace ghostboard {

/// A file's bytes. One larger than `most_bytes` is refused unread.
std::string ReadFile(const Path& path, std::uintmax_t most_bytes);

/// A text file as UTF-8 with \n line ends, whether it has a byte-order mark, is UTF-16, or ends its
/// lines with CRLF or CR.
std::string ReadTextFile(const Path& path);

/// Writes a file and waits until it is on the disk.
void WriteFileDurably(const Path& path, std::string_view bytes);

/// Renames, and waits until the new name is on the disk.
void RenameDurably(const Path& from, const Path& to);

/// Replaces a file so that a reader, or a crash, sees the old content or the new and nothing
/// between. A read-only file is refused.
void ReplaceFile(const Path& path, std::string_view bytes);

/// Fails now, before any long work, if ReplaceFile would later.
void RequireWritable(const Path& path);

/// Whether `path` is that folder or lies below it, by whatever links. Neither need exist.
bool IsWithin(const Path& path, const Path& folder);

void CreateFolder(const Path& path);
/// A file, or a folder with all in it, if it is there.
void RemoveWhole(const Path& path);

/// "a, b and c", for a message.
std::string ListedPaths(const std::vector<Path>& paths);
/// With its dot: ".tif" for "IMAGE.TIF".
std::string LowerExtension(const Path& path);
/// Whether its own name starts with a dot.
bool IsHidden(const Path& path);

}  // namespace ghostboard
