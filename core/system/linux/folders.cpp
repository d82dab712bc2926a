#include "core/system/folders.h"

namespace ghostboard {

std::vector<FolderEntry> ReadFolder(const Path& folder, std::error_code& error) {
  std::vector<FolderEntry> entries;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code unused;
    entries.push_back({.name = entry->path().filename(), .is_folder = entry->is_directory(unused)});
  }
  return entries;
}

bool IsFolder(const Path& path) {
  std::error_code error;
  return std::filesystem::is_directory(path, error);
}

std::error_code MakeFolder(const Path& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  return error;
}

}  // namespace ghostboard
