#pragma once

#include <cstdint>
#include <cstdio>
#include <string>

#include "core/system/disk.h"

namespace ghostboard {

/// Sets up the console, the allocator and the timers. Returns the arguments after the program's
/// name, in UTF-8.
std::vector<std::string> StartProcess(int argc, const char* const* argv);

/// The last words of a program that fails, put where its user will see them.
void ShowFatalError(const std::string& message);

bool IsTerminal(std::FILE* stream);
/// Unless the environment has it already.
void SetDefaultVariable(const char* name, const char* value);
/// The folder of the running program.
Path ProgramFolder();
/// The local date and time, in the notation of strftime.
std::string LocalTimeText(const char* format);

/// No two threads that run on this machine share it.
std::uint64_t ThreadNumber();
/// Lowers the priority of this thread, so that long work does not hold up the live view. On Linux,
/// the threads that it starts follow.
void YieldToOtherThreads();
/// Gives the system what the allocator has kept for later.
void ReturnFreedMemory();

}  // namespace ghostboard
