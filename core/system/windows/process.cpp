#include "core/system/process.h"

#include <windows.h>

#include <io.h>
#include <malloc.h>
#include <mmsystem.h>
#include <shellapi.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <ctime>
#include <span>

#include "core/system/windows/win32.h"

namespace ghostboard {
namespace {

/// The console's code page is the shell's too, and is put back.
struct Utf8Console {
  Utf8Console() { SetConsoleOutputCP(CP_UTF8); }
  ~Utf8Console() { SetConsoleOutputCP(before); }

  UINT before = GetConsoleOutputCP();
};

std::vector<std::string> Arguments() {
  int count = 0;
  const std::unique_ptr<wchar_t*, decltype(&LocalFree)> words(
      CommandLineToArgvW(GetCommandLineW(), &count), LocalFree);
  std::vector<std::string> arguments(count - 1);
  std::ranges::transform(std::span(words.get(), count).subspan(1), arguments.begin(), Utf8);
  return arguments;
}

}  // namespace

std::vector<std::string> StartProcess(int /*argc*/, const char* const* /*argv*/) {
  static const Utf8Console kConsole;
  // Sleeps would otherwise come in steps of 16 ms.
  timeBeginPeriod(1);
  // An empty card reader is an error to report, not a dialog to wait for.
  SetErrorMode(SEM_FAILCRITICALERRORS);
  return Arguments();
}

void ShowFatalError(const std::string& message) {
  std::fprintf(stderr, "Error: %s\n", message.c_str());
  // After a double click, the console is the program's own and closes with it.
  DWORD sharer = 0;
  if (Arguments().empty() && IsTerminal(stderr) && GetConsoleProcessList(&sharer, 1) == 1)
    MessageBoxW(nullptr, Wide(message).c_str(), L"Ghostboard", MB_OK | MB_ICONERROR);
}

bool IsTerminal(std::FILE* stream) {
  // _isatty would take NUL for one.
  DWORD mode = 0;
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return GetConsoleMode(reinterpret_cast<HANDLE>(_get_osfhandle(_fileno(stream))), &mode) != FALSE;
}

void SetDefaultVariable(const char* name, const char* value) {
  if (std::getenv(name) == nullptr) _putenv_s(name, value);
}

Path ProgramFolder() {
  return Path(FilledText([](wchar_t* text, DWORD size) {
           return GetModuleFileNameW(nullptr, text, size);
         }))
      .parent_path();
}

std::string LocalTimeText(const char* format) {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  localtime_s(&local, &now);
  std::array<wchar_t, 128> text{};
  return Utf8({text.data(), std::wcsftime(text.data(), text.size(), Wide(format).c_str(), &local)});
}

std::uint64_t ThreadNumber() { return GetCurrentThreadId(); }

void YieldToOtherThreads() { SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_BELOW_NORMAL); }

void ReturnFreedMemory() { _heapmin(); }

}  // namespace ghostboard
