#include "core/image/recording.h"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "core/base/error.h"
#include "core/files/limits.h"
#include "core/image/raw_recording.h"

namespace ghostboard {

bool LooksLikeRecording(const Path& path) {
  constexpr auto kExtensions = std::to_array<std::string_view>(
      {".cine", ".mraw", ".avi",  ".mp4",  ".m4v",  ".mov",  ".mkv", ".webm",
       ".mpg",  ".mpeg", ".mts",  ".m2ts", ".ts",   ".wmv",  ".flv", ".ogv",
       ".mxf",  ".y4m",  ".h264", ".h265", ".mjpg", ".mjpeg"});
  return !IsHidden(path) && std::ranges::count(kExtensions, LowerExtension(path)) > 0;
}

std::shared_ptr<Recording> OpenRecording(const Path& path) {
  std::array<char, 2> start{};
  if (!std::ifstream(path, std::ios::binary).read(start.data(), start.size())) {
    // This says why, unless the file is merely empty.
    ReadFile(path, start.size());
    RejectRecording(path, "is empty");
  }
  const std::string extension = LowerExtension(path);
  const std::string_view magic(start.data(), start.size());
  if (extension == ".mraw" || extension == ".cih" || extension == ".cihx")
    return std::make_shared<RawRecording>(PhotronLayout(path));
  if (extension == ".cine" || magic == "CI")
    return std::make_shared<RawRecording>(CineLayout(path));
  return magic == "II" || magic == "MM" ? OpenTiffStack(path) : OpenVideoFile(path);
}

void RequireSaneFrames(const Path& path, std::int64_t width, std::int64_t height,
                       std::int64_t count) {
  if (std::min({width, height, count}) <= 0) RejectRecording(path, "holds no whole frame");
  if (width > kMostFramePixels / height) {
    throw InputError(
        fmt::format("The frames of {} are {}x{}, which is past the limit of {} megapixels.",
                    path.string(), width, height, kMostFramePixels / 1'000'000),
        "Check that it is the right file.");
  }
  if (count > kMostFrames) {
    throw InputError(
        fmt::format("{} has more than the limit of {} frames.", path.string(), kMostFrames),
        "Save a part of it, or every tenth frame.");
  }
}

void RejectRecording(const Path& path, std::string_view problem) {
  throw InputError(fmt::format("The recording {} {}.", path.string(), problem),
                   "Copy it again, or save it from its own program as numbered TIFF files.");
}

std::string OrientationRemark(const Path& path) {
  return fmt::format(
      "{} asks to be shown turned or flipped, and was read as the sensor took it. If your DIC "
      "program turns or flips it, use images that were saved that way.",
      path.string());
}

}  // namespace ghostboard
