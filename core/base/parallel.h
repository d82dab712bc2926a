#pragma once

#include <functional>

namespace ghostboard {

/// Calls `job(0)` .. `job(count - 1)`, one at a time on each core. If a job throws, no further job
/// starts and the exception is rethrown here.
void ParallelFor(int count, const std::function<void(int)>& job);

}  // namespace ghostboard
