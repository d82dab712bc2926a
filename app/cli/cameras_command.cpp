#include <fmt/core.h>

#include <algorithm>

#include "app/cli/commands.h"

namespace ghostboard {

void RunCameras(const CamerasArguments& arguments) {
  const std::vector<CameraEntry> cameras = ListCameras(arguments.gige);
  std::size_t width = 0;
  for (const CameraEntry& camera : cameras) width = std::max(width, camera.source.size());
  for (const CameraEntry& camera : cameras) {
    fmt::print("{:<{}}  {} ({}){}\n", camera.source, width, camera.name, camera.connection,
               camera.sizes.empty()
                   ? ""
                   : fmt::format(", up to {}x{}", camera.sizes[0].width, camera.sizes[0].height));
    if (!camera.problem.empty()) fmt::print(stderr, "Warning: {}\n", camera.problem);
  }
  if (cameras.empty())
    fmt::print(
        stderr,
        "No cameras were found. A USB3 Vision camera needs a udev rule that lets you use it.\n");
  if (!arguments.gige)
    fmt::print(
        stderr,
        "To look for GigE Vision cameras too, which broadcasts on the network, add --gige.\n");
}

}  // namespace ghostboard
