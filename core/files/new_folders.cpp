#include "core/files/new_folders.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/system/advice.h"
#include "core/system/process.h"
#include "core/system/user_folders.h"

namespace ghostboard {

Path FreshFolder(const Path& parent, std::string_view prefix) {
  const std::string stem = fmt::format("{}-{}", prefix, LocalTimeText("%Y%m%d-%H%M%S"));
  Path folder = parent / stem;
  std::error_code error;
  for (int copy = 2; std::filesystem::exists(folder, error); ++copy)
    folder = parent / fmt::format("{}-{}", stem, copy);
  return folder;
}

TemporaryFolder::TemporaryFolder() {
  const Path parent = FolderForTemporaryFiles();
  std::error_code error;
  folder_ = CreatePrivateFolder(parent, error);
  if (error) {
    throw InputError(
        fmt::format("Cannot create a folder in {}: {}.", parent.string(), error.message()),
        kAdvice.no_temporary_room);
  }
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code error;
  std::filesystem::remove_all(folder_, error);
}

}  // namespace ghostboard
