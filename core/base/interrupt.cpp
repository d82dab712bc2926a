#include "core/base/interrupt.h"

#include <atomic>
#include <csignal>

#include "core/base/clock.h"

namespace ghostboard {
namespace {

std::atomic<double> interrupted_at_s = 0;

}  // namespace

void CatchInterrupts() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    const auto before = std::signal(number, [](int received) {
      constexpr double kGraceS = 5;
      double first_s = 0;
      if (interrupted_at_s.compare_exchange_strong(first_s, SteadySeconds()) ||
          SteadySeconds() - first_s < kGraceS)
        return;
      std::signal(received, SIG_DFL);
      std::raise(received);
    });
    // As under nohup.
    if (number == SIGHUP && before == SIG_IGN) std::signal(number, SIG_IGN);
  }
  std::signal(SIGPIPE, SIG_IGN);
}

bool IsInterrupted() { return interrupted_at_s > 0; }

}  // namespace ghostboard
