#include "core/files/files.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <fstream>

#include "core/base/error.h"
#include "core/files/limits.h"
#include "core/files/text_encoding.h"

namespace ghostboard {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void FailToWrite(const Path& path, int error) {
  const char* remedy = "Choose a place that you may write to.";
  if (error == ENOSPC || error == EDQUOT || error == EFBIG)
    remedy = "Free some space on that disk, or choose another.";
  if (error == ENOENT) remedy = "Create its folder first, or choose another.";
  if (error == EISDIR) remedy = "Give the name of a file.";
  throw InputError(
      fmt::format("Cannot write {}: {}.", path.string(), std::generic_category().message(error)),
      remedy);
}

Path FolderOf(const Path& path) { return path.has_parent_path() ? path.parent_path() : Path("."); }

/// 0, or the number of the error.
int WriteAndSync(const Path& path, std::string_view bytes) {
  const int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (descriptor < 0) return errno;
  int error = 0;
  while (!bytes.empty() && error == 0) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) bytes.remove_prefix(written);
    if (written < 0 && errno != EINTR) error = errno;
  }
  // Pipes and terminals cannot be synchronised, and need not be.
  if (error == 0 && fsync(descriptor) != 0 && errno != EINVAL) error = errno;
  if (close(descriptor) != 0 && error == 0) error = errno;
  return error;
}

void SyncFolder(const Path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

/// Where a link leads: replacing the link itself would leave its file stale.
Path Resolved(const Path& path) {
  std::error_code error;
  const Path real = fs::is_symlink(path, error) ? fs::canonical(path, error) : path;
  return real.empty() ? path : real;
}

Path TemporaryBeside(const Path& path) {
  return FolderOf(path) / fmt::format(".ghostboard-{}.tmp", gettid());
}

/// A device or a pipe, such as /dev/stdout, which is written to and never replaced.
bool IsSpecial(const Path& path) {
  std::error_code error;
  return fs::is_other(path, error);
}

/// Renaming over a file needs no leave to write it, and root needs none at all.
void RequireNotReadOnly(const Path& path) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (fs::is_regular_file(status) &&
      ((status.permissions() & fs::perms::owner_write) == fs::perms::none ||
       access(path.c_str(), W_OK) != 0)) {
    throw InputError(fmt::format("Cannot write {}: it is read-only.", path.string()),
                     "Choose another name, or make it writable.");
  }
}

}  // namespace

std::string ReadFile(const Path& path, std::uintmax_t most_bytes) {
  std::error_code error;
  if (fs::is_directory(path, error))
    throw InputError(fmt::format("{} is a folder.", path.string()), "Give a file.");
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw InputError(
        fmt::format("Cannot read {}: {}.", path.string(), std::generic_category().message(errno)),
        "Check the path and its permissions.");
  }
  // A pipe has no size, and is measured as it is read.
  const std::uintmax_t size = fs::is_regular_file(path, error) ? fs::file_size(path, error) : 0;
  std::string bytes;
  if (size <= most_bytes) bytes.reserve(size);
  std::array<char, 65536> chunk{};
  while (file && std::max<std::uintmax_t>(size, bytes.size()) <= most_bytes) {
    file.read(chunk.data(), chunk.size());
    bytes.append(chunk.data(), file.gcount());
  }
  if (std::max<std::uintmax_t>(size, bytes.size()) > most_bytes) {
    throw InputError(
        fmt::format("{} is larger than the limit of {} MB.", path.string(), most_bytes >> 20),
        "Check that it is the right file.");
  }
  return bytes;
}

std::string ReadTextFile(const Path& path) { return DecodeText(ReadFile(path, kMostTextBytes)); }

void WriteFileDurably(const Path& path, std::string_view bytes) {
  if (const int error = WriteAndSync(path, bytes)) FailToWrite(path, error);
}

void RenameDurably(const Path& from, const Path& to) {
  std::error_code error;
  if (fs::is_directory(from, error)) SyncFolder(from);
  fs::rename(from, to, error);
  if (error) FailToWrite(to, error.value());
  SyncFolder(FolderOf(to));
}

void ReplaceFile(const Path& path, std::string_view bytes) {
  if (IsSpecial(path)) return WriteFileDurably(path, bytes);
  RequireNotReadOnly(path);
  const Path real = Resolved(path);
  const Path temporary = TemporaryBeside(real);
  int error = WriteAndSync(temporary, bytes);
  if (error == 0 && rename(temporary.c_str(), real.c_str()) != 0) error = errno;
  if (error != 0) {
    unlink(temporary.c_str());
    FailToWrite(path, error);
  }
  SyncFolder(FolderOf(real));
}

void RequireWritable(const Path& path) {
  if (IsSpecial(path)) return;
  if (std::error_code error; fs::is_directory(path, error) || !path.has_filename())
    FailToWrite(path, EISDIR);
  RequireNotReadOnly(path);
  const Path temporary = TemporaryBeside(Resolved(path));
  const int error = WriteAndSync(temporary, {});
  unlink(temporary.c_str());
  if (error != 0) FailToWrite(path, error);
}

bool IsWithin(const Path& path, const Path& folder) {
  std::error_code error;
  const auto real = [&](const Path& given) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(given, error), error);
  };
  const Path way = real(path).lexically_relative(real(folder));
  return !way.empty() && *way.begin() != "..";
}

void CreateFolder(const Path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) {
    throw InputError(
        fmt::format("Cannot create the folder {}: {}.", path.string(), error.message()),
        "Choose a place that you may write to, and that has room.");
  }
}

}  // namespace ghostboard
