#include "core/system/disk.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

namespace ghostboard {
namespace {

namespace fs = std::filesystem;

/// The standard has no name for a used-up quota, which has the remedy of a full disk.
std::error_code LastError() { return {errno == EDQUOT ? ENOSPC : errno, std::generic_category()}; }

class OpenFolder final : public FolderLock {
 public:
  explicit OpenFolder(const Path& folder)
      : descriptor_(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {}
  OpenFolder(const OpenFolder&) = delete;
  OpenFolder& operator=(const OpenFolder&) = delete;
  ~OpenFolder() override {
    if (descriptor_ >= 0) close(descriptor_);
  }

  void Sync() const { fsync(descriptor_); }
  [[nodiscard]] bool Lock() const {
    return flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
  }

 private:
  int descriptor_;
};

}  // namespace

std::error_code WriteAndSync(const Path& path, std::string_view bytes) {
  const int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (descriptor < 0) return LastError();
  std::error_code error;
  while (!bytes.empty() && !error) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) bytes.remove_prefix(written);
    if (written < 0 && errno != EINTR) error = LastError();
  }
  // Pipes and terminals cannot be synchronised, and need not be.
  if (!error && fsync(descriptor) != 0 && errno != EINVAL) error = LastError();
  if (close(descriptor) != 0 && !error) error = LastError();
  return error;
}

std::error_code RenameAndSync(const Path& from, const Path& to) {
  std::error_code error;
  if (fs::is_directory(from, error)) OpenFolder(from).Sync();
  fs::rename(from, to, error);
  if (!error) OpenFolder(to.has_parent_path() ? to.parent_path() : ".").Sync();
  return error;
}

bool MayWrite(const Path& file) { return access(file.c_str(), W_OK) == 0; }

bool IsDevice(const Path& path) {
  std::error_code error;
  return fs::is_other(path, error);
}

FileVersion VersionOf(const Path& path, std::error_code& error) {
  const std::uintmax_t bytes = fs::file_size(path, error);
  return error ? FileVersion() : FileVersion{bytes, fs::last_write_time(path, error)};
}

Path FullPath(const Path& path) {
  std::error_code error;
  return fs::absolute(path, error);
}

Path TypedPath(const Path& path, const Path& base) {
  return FullPath(base / path).lexically_normal();
}

Path RealPath(const Path& path) {
  std::error_code error;
  const Path real = fs::weakly_canonical(FullPath(path), error);
  return error ? FullPath(path) : real;
}

std::vector<Path> Drives() { return {}; }

Path CreatePrivateFolder(const Path& parent, std::error_code& error) {
  std::string pattern = parent / "ghostboard-XXXXXX";
  error = mkdtemp(pattern.data()) == nullptr ? LastError() : std::error_code();
  return pattern;
}

std::unique_ptr<FolderLock> LockFolder(const Path& folder) {
  auto opened = std::make_unique<OpenFolder>(folder);
  if (!opened->Lock()) return nullptr;
  return opened;
}

}  // namespace ghostboard
