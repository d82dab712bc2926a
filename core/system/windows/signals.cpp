#include <chrono>
#include <thread>

#include "core/system/interrupt.h"
#include "core/system/windows/win32.h"

namespace ghostboard {

void CatchInterrupts() {
  SetConsoleCtrlHandler(
      [](DWORD event) -> BOOL {
        if (!NoteInterrupt()) return FALSE;
        // After any other event, the program is ended as soon as this thread returns.
        if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT)
          std::this_thread::sleep_for(std::chrono::seconds(kInterruptGraceS));
        return TRUE;
      },
      TRUE);
}

}  // namespace ghostboard
