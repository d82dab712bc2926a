#include "core/system/process.h"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <ctime>

namespace ghostboard {

std::vector<std::string> StartProcess(int argc, const char* const* argv) {
  // A limit on file size is then an error to report, like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  // A fit frees and takes some megabytes at each step, and would spend a tenth of its time on
  // having them cleared by the system.
  constexpr int kMegabyte = 1 << 20;
  mallopt(M_MMAP_THRESHOLD, 32 * kMegabyte);
  mallopt(M_TRIM_THRESHOLD, 128 * kMegabyte);
  mallopt(M_TOP_PAD, 16 * kMegabyte);
  return {argv + std::min(argc, 1), argv + argc};
}

void ShowFatalError(const std::string& message) {
  std::fprintf(stderr, "Error: %s\n", message.c_str());
}

bool IsTerminal(std::FILE* stream) { return isatty(fileno(stream)) != 0; }

void SetDefaultVariable(const char* name, const char* value) { setenv(name, value, 0); }

Path ProgramFolder() {
  std::error_code error;
  return std::filesystem::read_symlink("/proc/self/exe", error).parent_path();
}

std::string LocalTimeText(const char* format) {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  localtime_r(&now, &local);
  std::array<char, 128> text{};
  return {text.data(), std::strftime(text.data(), text.size(), format, &local)};
}

std::uint64_t ThreadNumber() { return gettid(); }

void YieldToOtherThreads() {
  // Each thread has a niceness of its own.
  constexpr int kNicer = 10;
  const auto thread = static_cast<id_t>(gettid());
  setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + kNicer);
}

void ReturnFreedMemory() { malloc_trim(0); }

}  // namespace ghostboard
