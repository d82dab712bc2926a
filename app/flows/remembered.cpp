#include "app/flows/remembered.h"

#include <fmt/core.h>

#include "app/ui/dialogs.h"
#include "core/base/error.h"

namespace ghostboard {

Settings RecallSettings(Shell& shell) {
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

void Remember(Shell& shell, const Settings& settings) {
  Attempt(shell, "Your settings will not be remembered",
          [&] { WriteSettings(SettingsPath(), settings); });
}

}  // namespace ghostboard
