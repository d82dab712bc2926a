#pragma once

namespace ghostboard {

/// From now on Ctrl+C, a request to terminate or a closed terminal only asks the program to end, so
/// that it can save its work and put the cameras back. One that comes 5 s after the first kills it.
void CatchInterrupts();
bool IsInterrupted();

}  // namespace ghostboard
