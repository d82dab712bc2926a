#include <csignal>
#include <initializer_list>

#include "core/system/interrupt.h"

namespace ghostboard {

void CatchInterrupts() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    const auto before = std::signal(number, [](int received) {
      if (NoteInterrupt()) return;
      std::signal(received, SIG_DFL);
      std::raise(received);
    });
    // As under nohup.
    if (number == SIGHUP && before == SIG_IGN) std::signal(number, SIG_IGN);
  }
  std::signal(SIGPIPE, SIG_IGN);
}

}  // namespace ghostboard
