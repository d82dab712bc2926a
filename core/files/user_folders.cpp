#include "core/files/user_folders.h"

#include <fmt/core.h>

#include <cerrno>
#include <cstdlib>

#include "core/base/clock.h"
#include "core/base/error.h"

namespace ghostboard {
namespace {

/// The specification has relative paths ignored.
Path FromEnvironment(const char* variable, const Path& otherwise) {
  const char* value = std::getenv(variable);
  return value != nullptr && value[0] == '/' ? Path(value) : otherwise;
}

}  // namespace

Path HomeFolder() { return FromEnvironment("HOME", "."); }
Path ConfigFolder() {
  return FromEnvironment("XDG_CONFIG_HOME", HomeFolder() / ".config") / "ghostboard";
}
Path DataFolder() {
  return FromEnvironment("XDG_DATA_HOME", HomeFolder() / ".local/share") / "ghostboard";
}

Path FreshFolder(const Path& parent, std::string_view prefix) {
  const std::string stem = fmt::format("{}-{}", prefix, LocalTimeText("%Y%m%d-%H%M%S"));
  Path folder = parent / stem;
  std::error_code error;
  for (int copy = 2; std::filesystem::exists(folder, error); ++copy)
    folder = parent / fmt::format("{}-{}", stem, copy);
  return folder;
}

TemporaryFolder::TemporaryFolder() {
  const Path parent = FromEnvironment("TMPDIR", "/tmp");
  std::string pattern = parent / "ghostboard-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) {
    throw InputError(fmt::format("Cannot create a folder in {}: {}.", parent.string(),
                                 std::generic_category().message(errno)),
                     "Make room there, or set TMPDIR to another place.");
  }
  folder_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code error;
  std::filesystem::remove_all(folder_, error);
}

}  // namespace ghostboard
