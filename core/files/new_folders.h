#pragma once

#include "core/files/files.h"

namespace ghostboard {

/// A folder in `parent` that does not exist yet, named after the time.
Path FreshFolder(const Path& parent, std::string_view prefix);

/// An empty folder that is removed with the object. Throws InputError.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] const Path& Folder() const { return folder_; }
  Path operator/(const std::string& name) const { return folder_ / name; }

 private:
  Path folder_;
};

}  // namespace ghostboard
