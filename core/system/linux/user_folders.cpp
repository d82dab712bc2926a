#include "core/system/user_folders.h"

#include <cstdlib>

namespace ghostboard {
namespace {

/// The XDG Base Directory Specification has relative paths ignored.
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
Path FolderForTemporaryFiles() { return FromEnvironment("TMPDIR", "/tmp"); }

}  // namespace ghostboard
