#include "core/system/disk.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <thread>

#include "core/system/folders.h"
#include "core/system/windows/win32.h"

namespace ghostboard {
namespace {

constexpr DWORD kShareAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

class OpenHandle final : public FolderLock {
 public:
  struct Request {
    DWORD access = 0;
    DWORD sharing = kShareAll;
    DWORD creation = OPEN_EXISTING;
    DWORD flags = FILE_FLAG_BACKUP_SEMANTICS;  ///< Which lets it be a folder.
  };

  OpenHandle(const Path& path, const Request& request)
      : handle_(CreateFileW(path.c_str(), request.access, request.sharing, nullptr,
                            request.creation, request.flags, nullptr)),
        error_(handle_ == INVALID_HANDLE_VALUE ? GetLastError() : ERROR_SUCCESS) {}
  OpenHandle(const OpenHandle&) = delete;
  OpenHandle& operator=(const OpenHandle&) = delete;
  ~OpenHandle() override {
    if (error_ == ERROR_SUCCESS) CloseHandle(handle_);
  }

  [[nodiscard]] HANDLE Get() const { return handle_; }
  [[nodiscard]] DWORD Error() const { return error_; }

 private:
  HANDLE handle_;
  DWORD error_;
};

/// Empty if it does not exist.
Path FinalPath(const Path& path) {
  const OpenHandle file(path, {});
  std::wstring real = FilledText([&](wchar_t* text, DWORD size) {
    return GetFinalPathNameByHandleW(file.Get(), text, size, FILE_NAME_NORMALIZED);
  });
  for (const auto& [prefix, plain] :
       {std::pair<std::wstring_view, std::wstring_view>(LR"(\\?\UNC\)", LR"(\\)"),
        {LR"(\\?\)", L""}}) {
    if (real.starts_with(prefix)) return real.replace(0, prefix.size(), plain);
  }
  return real;
}

}  // namespace

std::error_code WriteAndSync(const Path& path, std::string_view bytes) {
  const bool is_device = IsDevice(path);
  const OpenHandle file(path,
                        {.access = GENERIC_WRITE,
                         .creation = static_cast<DWORD>(is_device ? OPEN_EXISTING : CREATE_ALWAYS),
                         .flags = FILE_ATTRIBUTE_NORMAL});
  if (file.Error() != ERROR_SUCCESS) return ErrorOf(file.Error());
  // Network disks refuse very large writes.
  constexpr std::size_t kMostBytes = 1 << 24;
  for (DWORD written = 0; !bytes.empty(); bytes.remove_prefix(written)) {
    const auto size = static_cast<DWORD>(std::min(bytes.size(), kMostBytes));
    if (WriteFile(file.Get(), bytes.data(), size, &written, nullptr) == FALSE)
      return ErrorOf(GetLastError());
  }
  if (is_device || FlushFileBuffers(file.Get()) != FALSE) return {};
  // Some network disks cannot be asked to.
  const DWORD error = GetLastError();
  return error == ERROR_INVALID_FUNCTION || error == ERROR_NOT_SUPPORTED ? std::error_code()
                                                                         : ErrorOf(error);
}

std::error_code RenameAndSync(const Path& from, const Path& to) {
  // Virus scanners and the search index open each new file for a moment, which bars a rename.
  // A folder holds a captured pair, and is worth a longer wait. All waits come to twice the last.
  const std::chrono::milliseconds last_wait(IsFolder(from) ? 8192 : 1024);
  for (std::chrono::milliseconds wait(1);; wait *= 2) {
    if (MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) !=
        FALSE)
      return {};
    const DWORD error = GetLastError();
    if (error != ERROR_ACCESS_DENIED && error != ERROR_SHARING_VIOLATION) return ErrorOf(error);
    if (wait > last_wait) {
      // A file that another program has open is reported as denied.
      const bool is_open =
          OpenHandle(to, {.access = GENERIC_READ, .sharing = 0}).Error() == ERROR_SHARING_VIOLATION;
      return ErrorOf(is_open ? ERROR_SHARING_VIOLATION : error);
    }
    std::this_thread::sleep_for(wait);
  }
}

bool MayWrite(const Path& file) {
  return OpenHandle(file, {.access = GENERIC_WRITE}).Error() != ERROR_ACCESS_DENIED;
}

bool IsDevice(const Path& path) { return FullPath(path).native().starts_with(LR"(\\.\)"); }

FileVersion VersionOf(const Path& path, std::error_code& error) {
  // A folder's listing lags behind a file that is still open, so the file itself is asked.
  const OpenHandle file(path, {.access = FILE_READ_ATTRIBUTES});
  BY_HANDLE_FILE_INFORMATION facts{};
  error = file.Error() != ERROR_SUCCESS                             ? ErrorOf(file.Error())
          : GetFileInformationByHandle(file.Get(), &facts) == FALSE ? ErrorOf(GetLastError())
                                                                    : std::error_code();
  using Ticks = std::chrono::duration<std::int64_t, std::ratio<1, 10'000'000>>;
  constexpr std::chrono::sys_days kFirstDay = std::chrono::year(1601) / 1 / 1;
  const FILETIME& time = facts.ftLastWriteTime;
  const Ticks ticks(std::int64_t{time.dwHighDateTime} << 32 | time.dwLowDateTime);
  // The clock's nanoseconds do not reach back to a time that was never set.
  return {.bytes = std::uintmax_t{facts.nFileSizeHigh} << 32 | facts.nFileSizeLow,
          .changed = std::chrono::file_clock::from_sys(
              std::max(kFirstDay + ticks, std::chrono::sys_time<Ticks>()))};
}

Path FullPath(const Path& path) {
  return FilledText([&](wchar_t* text, DWORD size) {
    return GetFullPathNameW(path.c_str(), size, text, nullptr);
  });
}

Path TypedPath(const Path& path, const Path& base) {
  const bool is_on_network =
      path.native().starts_with(LR"(\\)") || path.native().starts_with(L"//");
  return FullPath(is_on_network ? path : base / path);
}

Path RealPath(const Path& path) {
  Path full = FullPath(path);
  if (Path real = FinalPath(full); !real.empty()) return real;
  if (!full.has_relative_path() || !full.parent_path().has_relative_path()) return full;
  return RealPath(full.parent_path()) / full.filename();
}

std::vector<Path> Drives() {
  std::vector<Path> drives;
  const DWORD present = GetLogicalDrives();
  for (char letter = 'A'; letter <= 'Z'; ++letter) {
    if ((present >> (letter - 'A') & 1) != 0) drives.emplace_back(fmt::format("{}:\\", letter));
  }
  return drives;
}

Path CreatePrivateFolder(const Path& parent, std::error_code& error) {
  // The folder for temporary files is the user's own already.
  for (int number = 1;; ++number) {
    Path folder = parent / fmt::format("ghostboard-{}-{}", GetCurrentProcessId(), number);
    const DWORD failure =
        CreateDirectoryW(folder.c_str(), nullptr) == FALSE ? GetLastError() : ERROR_SUCCESS;
    error = ErrorOf(failure);
    if (failure != ERROR_ALREADY_EXISTS) return folder;
  }
}

std::unique_ptr<FolderLock> LockFolder(const Path& folder) {
  auto file = std::make_unique<OpenHandle>(
      folder / ".lock",
      OpenHandle::Request{.access = GENERIC_WRITE,
                          .sharing = 0,
                          .creation = OPEN_ALWAYS,
                          .flags = FILE_ATTRIBUTE_HIDDEN | FILE_FLAG_DELETE_ON_CLOSE});
  if (file->Error() == ERROR_SHARING_VIOLATION) return nullptr;
  return file;
}

}  // namespace ghostboard
