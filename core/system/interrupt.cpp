#include "core/system/interrupt.h"

#include <atomic>

#include "core/base/clock.h"

namespace ghostboard {
namespace {

std::atomic<double> interrupted_at_s = 0;

}  // namespace

bool NoteInterrupt() {
  double first_s = 0;
  return interrupted_at_s.compare_exchange_strong(first_s, SteadySeconds()) ||
         SteadySeconds() - first_s < kInterruptGraceS;
}

bool IsInterrupted() { return interrupted_at_s > 0; }

}  // namespace ghostboard
