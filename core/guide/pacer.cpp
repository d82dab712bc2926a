#include "core/guide/pacer.h"

#include <algorithm>

namespace ghostboard {

void Pacer::WaitFor(double time_s, const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  const std::chrono::duration<double> gap(time_s - last_time_s_.value_or(time_s));
  const Clock::time_point due =
      std::max(last_due_ + std::chrono::duration_cast<Clock::duration>(gap), Clock::now());
  changed_.wait_until(lock, stop, due, [] { return false; });
  const bool was_paused = paused_;
  changed_.wait(lock, stop, [&] { return !paused_; });
  last_time_s_ = time_s;
  last_due_ = was_paused ? Clock::now() : due;
}

void Pacer::SetPaused(bool paused) {
  const std::lock_guard lock(mutex_);
  paused_ = paused;
  changed_.notify_all();
}

}  // namespace ghostboard
