#pragma once

#include <functional>

namespace ghostboard {

/// Calls `job(0)` .. `job(count - 1)`, one at a time on each core. If a job throws, no further job
/// starts and the exception is rethrown here.
void ParallelFor(int count, const std::function<void(int)>& job);

/// Has the allocator keep freed memory for the next use. A fit frees and takes some megabytes at
/// each step, and would spend a tenth of its time on having them cleared by the system.
void KeepFreedMemory();

/// Lowers the priority of this thread, and of those that it starts, so that long work does not
/// hold up the live view.
void YieldToOtherThreads();

}  // namespace ghostboard
