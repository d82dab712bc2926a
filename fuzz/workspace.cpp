#include "core/workspace/workspace.h"

#include "core/guide/settings.h"
#include "fuzz/harness.h"

/// The workspace's own file, and the settings that lead to one.
void ghostboard::Fuzz(std::string_view bytes) {
  const Path file = FileHolding("workspace.json", bytes);
  if (bytes.find("ghostboard-settings") != std::string_view::npos) {
    ReadSettings(file);
  } else {
    const Workspace workspace(file.parent_path(), ReadWorkspaceIdentity(file.parent_path()));
  }
}
