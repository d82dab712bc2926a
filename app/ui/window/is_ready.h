#pragma once

#include <chrono>
#include <future>

namespace ghostboard {

/// Whether there is a job and it has ended. It does not wait, so a frame may ask.
template <typename Result>
bool IsReady(const std::future<Result>& job) {
  return job.valid() && job.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

}  // namespace ghostboard
