#include "app/flows/remembered.h"

#include <fmt/core.h>

#include "app/ui/widgets/dialogs.h"
#include "app/warning.h"
#include "core/base/error.h"

namespace ghostboard {

namespace {

Settings ReadOrSetAside(Shell& shell) {
  try {
    return ReadSettings(SettingsPath());
  } catch (const InputError& error) {
    const Path aside = SettingsPath().concat(".unreadable");
    std::error_code not_moved;
    std::filesystem::rename(SettingsPath(), aside, not_moved);
    Tell(shell, "Your settings could not be read",
         fmt::format("{} Ghostboard starts without them.{}", error.Cause(),
                     not_moved ? "" : " The file is kept as " + aside.string()));
    return ReadSettings({});
  }
}

}  // namespace

Settings RecallSettings(Shell& shell) {
  Settings settings = ReadOrSetAside(shell);
  settings.source.camera.on_left_changed = PrintWarning;
  return settings;
}

void Remember(Shell& shell, const Settings& settings) {
  Attempt(shell, "Your settings will not be remembered",
          [&] { WriteSettings(SettingsPath(), settings); });
}

}  // namespace ghostboard
