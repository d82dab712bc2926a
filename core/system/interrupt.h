#pragma once

namespace ghostboard {

inline constexpr int kInterruptGraceS = 5;

/// From now on Ctrl+C, a request to terminate or a closed terminal only asks the program to end, so
/// that it can save its work and put the cameras back. One that comes after the grace kills it.
void CatchInterrupts();
bool IsInterrupted();

/// For each system's handler. Returns whether the grace still runs.
bool NoteInterrupt();

}  // namespace ghostboard
