#include <fmt/core.h>
#include <opencv2/core/utils/logger.hpp>

#include <csignal>
#include <cstdlib>
#include <exception>

#include "app/cli/command_line.h"
#include "core/base/parallel.h"

int main(int argc, char** argv) {
  // OpenCV and FFmpeg would otherwise bury our own messages under theirs.
  if (std::getenv("OPENCV_LOG_LEVEL") == nullptr)
    cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT);
  setenv("OPENCV_FFMPEG_LOGLEVEL", "-8", 0);
  // A limit on file size is then an error to report, like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  ghostboard::KeepFreedMemory();
  try {
    const int exit_code = ghostboard::RunCommandLine(argc, argv);
    if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return exit_code;
    std::fputs("Error: The output could not be written. Check that its disk is not full.\n",
               stderr);
    return ghostboard::kExitNoResult;
  } catch (const std::exception& error) {
    std::fputs(fmt::format("Error: {}\n", error.what()).c_str(), stderr);
    return ghostboard::kExitNoResult;
  }
}
