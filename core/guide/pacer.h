#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <stop_token>

namespace ghostboard {

/// Plays timestamped frames at their own speed. A late frame delays those after it, so that none
/// is rushed to catch up.
class Pacer {
 public:
  /// Waits until the frame with this timestamp is due, and for as long as play is paused.
  void WaitFor(double time_s, const std::stop_token& stop);
  void SetPaused(bool paused);

 private:
  using Clock = std::chrono::steady_clock;

  std::mutex mutex_;
  std::condition_variable_any changed_;
  bool paused_ = false;
  std::optional<double> last_time_s_;
  Clock::time_point last_due_;
};

}  // namespace ghostboard
