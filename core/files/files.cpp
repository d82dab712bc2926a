#include "core/files/files.h"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <fstream>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/files/limits.h"
#include "core/files/text_encoding.h"
#include "core/system/process.h"

namespace ghostboard {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void FailToWrite(const Path& path, std::error_code error) {
  using std::errc;
  const char* remedy = "Choose a place that you may write to.";
  if (error == errc::no_space_on_device || error == errc::file_too_large)
    remedy = "Free some space on that disk, or choose another.";
  if (error == errc::no_such_file_or_directory)
    remedy = "Create its folder first, or choose another.";
  if (error == errc::is_a_directory) remedy = "Give the name of a file.";
  if (error == errc::invalid_argument) remedy = "Choose a name that its disk allows.";
  if (error == errc::device_or_resource_busy) remedy = "Close the program that has it open.";
  throw InputError(fmt::format("Cannot write {}: {}.", path.string(), error.message()), remedy);
}

/// Where a link leads: replacing the link itself would leave its file stale.
Path Resolved(const Path& path) {
  std::error_code error;
  return fs::exists(path, error) ? RealPath(path) : path;
}

Path TemporaryBeside(const Path& path) {
  return path.parent_path() / fmt::format(".ghostboard-{}.tmp", ThreadNumber());
}

/// Renaming over a file needs no permission to write it, and root needs none at all.
void RequireNotReadOnly(const Path& path) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (fs::is_regular_file(status) &&
      ((status.permissions() & fs::perms::owner_write) == fs::perms::none || !MayWrite(path))) {
    throw InputError(fmt::format("Cannot write {}: it is read-only.", path.string()),
                     "Choose another name, or make it writable.");
  }
}

}  // namespace

std::string ReadFile(const Path& path, std::uintmax_t most_bytes) {
  std::error_code error;
  if (IsFolder(path))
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
  if (const std::error_code error = WriteAndSync(path, bytes)) FailToWrite(path, error);
}

void RenameDurably(const Path& from, const Path& to) {
  if (const std::error_code error = RenameAndSync(from, to)) FailToWrite(to, error);
}

void ReplaceFile(const Path& path, std::string_view bytes) {
  if (IsDevice(path)) return WriteFileDurably(path, bytes);
  RequireNotReadOnly(path);
  const Path real = Resolved(path);
  const Path temporary = TemporaryBeside(real);
  std::error_code error = WriteAndSync(temporary, bytes);
  if (!error) error = RenameAndSync(temporary, real);
  if (!error) return;
  std::error_code unused;
  fs::remove(temporary, unused);
  FailToWrite(path, error);
}

void RequireWritable(const Path& path) {
  if (IsDevice(path)) return;
  std::error_code unused;
  if (IsFolder(path) || !path.has_filename())
    FailToWrite(path, std::make_error_code(std::errc::is_a_directory));
  RequireNotReadOnly(path);
  const Path temporary = TemporaryBeside(Resolved(path));
  const std::error_code error = WriteAndSync(temporary, {});
  fs::remove(temporary, unused);
  if (error) FailToWrite(path, error);
}

bool IsWithin(const Path& path, const Path& folder) {
  const Path way = RealPath(path).lexically_relative(RealPath(folder));
  return !way.empty() && *way.begin() != "..";
}

void CreateFolder(const Path& path) {
  if (const std::error_code error = MakeFolder(path)) {
    throw InputError(
        fmt::format("Cannot create the folder {}: {}.", path.string(), error.message()),
        "Choose a place that you may write to, and that has room.");
  }
}

void RemoveWhole(const Path& path) {
  std::error_code error;
  fs::remove_all(path, error);
  if (error) {
    throw InputError(fmt::format("Cannot remove {}: {}.", path.string(), error.message()),
                     "Close any program that has it open, and check its permissions.");
  }
}

std::string ListedPaths(const std::vector<Path>& paths) {
  std::vector<std::string> names(paths.size());
  std::ranges::transform(paths, names.begin(), [](const Path& path) { return path.string(); });
  return Listed(names);
}

std::string LowerExtension(const Path& path) { return ToLower(path.extension().string()); }

bool IsHidden(const Path& path) { return path.filename().string().starts_with('.'); }

}  // namespace ghostboard
