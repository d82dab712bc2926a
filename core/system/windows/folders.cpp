#include "core/system/folders.h"

#include "core/system/windows/win32.h"

namespace ghostboard {

std::vector<FolderEntry> ReadFolder(const Path& folder, std::error_code& error) {
  constexpr DWORD kSystemsOwn = FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_SYSTEM;
  WIN32_FIND_DATAW found{};
  const HANDLE search = FindFirstFileExW((folder / "*").c_str(), FindExInfoBasic, &found,
                                         FindExSearchNameMatch, nullptr, FIND_FIRST_EX_LARGE_FETCH);
  if (search == INVALID_HANDLE_VALUE) {
    // An empty drive has not even a ".".
    const DWORD failure = GetLastError();
    error =
        failure == ERROR_FILE_NOT_FOUND && IsFolder(folder) ? std::error_code() : ErrorOf(failure);
    return {};
  }
  std::vector<FolderEntry> entries;
  do {
    const std::wstring_view name = found.cFileName;
    if (name == L"." || name == L".." || (found.dwFileAttributes & kSystemsOwn) == kSystemsOwn)
      continue;
    entries.push_back(
        {.name = name, .is_folder = (found.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0});
  } while (FindNextFileW(search, &found) != FALSE);
  const DWORD ending = GetLastError();
  FindClose(search);
  error = ending == ERROR_NO_MORE_FILES ? std::error_code() : ErrorOf(ending);
  return entries;
}

bool IsFolder(const Path& path) {
  const DWORD attributes = GetFileAttributesW(path.c_str());
  return attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_DIRECTORY) != 0;
}

std::error_code MakeFolder(const Path& path) {
  if (IsFolder(path)) return {};
  // If this fails, so does what follows.
  if (path.has_relative_path() && path.has_parent_path()) MakeFolder(path.parent_path());
  if (CreateDirectoryW(path.c_str(), nullptr) != FALSE) return {};
  const DWORD failure = GetLastError();
  return IsFolder(path) ? std::error_code() : ErrorOf(failure);
}

}  // namespace ghostboard
