#include "app/ui/window/stay_awake.h"

#include "core/base/error.h"
#include "core/base/sleep.h"
#include "core/capture/desktop.h"

namespace ghostboard {

StayAwake::StayAwake()
    : keeper_([](const std::stop_token& stop) {
        constexpr double kEveryS = 0.5;
        try {
          const std::unique_ptr<Desktop> desktop = ConnectToDesktop();
          do {
            desktop->KeepAwake();
          } while (SleepFor(kEveryS, stop));
        } catch (const InputError&) {
          // The window is on a display of another kind, and guidance goes on without this.
          return;
        }
      }) {}

}  // namespace ghostboard
