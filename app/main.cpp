#include <opencv2/core/utils/logger.hpp>

#include <cstdlib>
#include <exception>

#include "app/cli/command_line.h"
#include "core/system/process.h"

int main(int argc, char** argv) {
  try {
    const std::vector<std::string> arguments = ghostboard::StartProcess(argc, argv);
    // OpenCV and FFmpeg would otherwise bury our own messages under theirs.
    if (std::getenv("OPENCV_LOG_LEVEL") == nullptr)
      cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT);
    ghostboard::SetDefaultVariable("OPENCV_FFMPEG_LOGLEVEL", "-8");  // AV_LOG_QUIET
    const int exit_code = ghostboard::RunCommandLine(arguments);
    if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return exit_code;
    ghostboard::ShowFatalError("The output could not be written. Check that its disk is not full.");
  } catch (const std::exception& error) {
    ghostboard::ShowFatalError(error.what());
  }
  return ghostboard::kExitNoResult;
}
