#include "core/system/wildcards.h"

#include <windows.h>

#include <shlwapi.h>

#include <algorithm>
#include <filesystem>

#include "core/system/folders.h"
#include "core/system/windows/win32.h"

namespace ghostboard {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> Expanded(const fs::path& pattern) {
  std::error_code error;
  if (pattern.empty() || IsFolder(pattern) || fs::exists(pattern, error)) return {pattern};
  if (!pattern.has_relative_path() || pattern.native().find_first_of(L"*?") == std::wstring::npos)
    return {};
  std::vector<fs::path> paths;
  for (const fs::path& folder : Expanded(pattern.parent_path())) {
    for (const auto& [name, is_folder] : ReadFolder(folder.empty() ? "." : folder, error)) {
      if (PathMatchSpecW(name.c_str(), pattern.filename().c_str()) != FALSE)
        paths.push_back(folder / name);
    }
  }
  return paths;
}

}  // namespace

bool MatchesWildcards(const std::string& name, const std::string& pattern) {
  return PathMatchSpecW(Wide(name).c_str(), Wide(pattern).c_str()) != FALSE;
}

std::vector<std::string> PathsMatching(const std::string& pattern) {
  std::vector<std::string> paths;
  for (const fs::path& path : Expanded(pattern)) {
    // With the separator that folders are listed with.
    std::ranges::replace(paths.emplace_back(path.string()), '\\', '/');
  }
  std::ranges::sort(paths);
  return paths;
}

}  // namespace ghostboard
